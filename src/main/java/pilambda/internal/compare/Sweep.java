package pilambda.internal.compare;

import ai.djl.nn.Block;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.analysis.Analyser;
import pilambda.internal.config.Configuration;
import pilambda.internal.input.Json;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.input.Yaml;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.UserCode;
import pilambda.internal.numerics.Workers;
import pilambda.internal.survey.Survey;
import pilambda.internal.training.Recipe;

/** A sweep file: every combination of the varied values, for every seed. */
public record Sweep(String name, List<String> keys, List<Trial> trials, int sign, List<String> warnings) {
    private static final long MOST_CHARS = 200_000_000;

    /** Reads and checks every configuration, so that a mistake shows before any run starts. */
    public static Sweep read(Path file, String device) {
        Node root = Yaml.read(file).allow("base", "set", "vary", "seeds", "time_limit");
        Node base = root.require("base");
        Map<String, List<Node>> axes = new LinkedHashMap<>();
        if (base.isList()) {
            axes.put("base", base.items());
        }
        root.get("vary").entries().forEach((key, values) -> axes.put(key, values.items()));
        Node given = root.get("seeds");
        List<Integer> seeds = given.isList()
                ? given.items().stream()
                        .map(seed -> seed.whole(0, Integer.MAX_VALUE))
                        .distinct()
                        .toList()
                : IntStream.range(0, given.whole(1, Limits.SWEEP_RUNS, 1))
                        .boxed()
                        .toList();
        double count = axes.values().stream().mapToDouble(List::size).reduce(seeds.size(), (a, b) -> a * b);
        if (count > Limits.SWEEP_RUNS || count == 0) {
            throw root.error(
                    count == 0
                            ? "a list of values or seeds is empty"
                            : "the sweep has " + Words.number(count) + " runs, more than the limit of "
                                    + Limits.SWEEP_RUNS);
        }
        double timeLimit = root.get("time_limit").number(1e-3, 1e9, Double.POSITIVE_INFINITY);
        List<String> keys = List.copyOf(axes.keySet());
        List<Trial> trials = new ArrayList<>();
        Set<Integer> signs = new HashSet<>();
        Set<String> warnings = new LinkedHashSet<>(root.get("vary").warnings().toList());
        long chars = 0;
        for (List<Node> values : combinations(axes.values())) {
            Configuration configuration = configure(file, root, keys, values);
            warnings.addAll(configuration.warnings());
            signs.add(configuration.problem().sign());
            String json = Json.write(configuration.source());
            chars += json.length();
            if (chars > MOST_CHARS) {
                throw root.error("the sweep's configurations, with their files, are larger than the limit of 200 MB");
            }
            for (int seed : seeds) {
                trials.add(new Trial(
                        Words.format("%04d", trials.size() + 1),
                        values.stream().map(Node::toString).toList(),
                        seed,
                        json,
                        device,
                        timeLimit));
            }
        }
        if (signs.size() > 1) {
            throw base.error("costs and rewards cannot be ranked together");
        }
        return new Sweep(
                String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", ""),
                keys,
                trials,
                signs.iterator().next(),
                List.copyOf(warnings));
    }

    private static List<List<Node>> combinations(Collection<List<Node>> axes) {
        List<List<Node>> all = List.of(List.of());
        for (List<Node> values : axes) {
            all = all.stream()
                    .flatMap(head -> values.stream()
                            .map(value -> Stream.concat(head.stream(), Stream.of(value))
                                    .toList()))
                    .toList();
        }
        return all;
    }

    private static Configuration configure(Path file, Node root, List<String> keys, List<Node> values) {
        Node name = keys.contains("base") ? values.get(keys.indexOf("base")) : root.get("base");
        Path base;
        try {
            base = file.resolveSibling(name.text().replace('\\', '/'));
        } catch (InvalidPathException e) {
            throw name.error(Words.quote(name.text()) + " is not a valid path");
        }
        if (!Files.isRegularFile(base)) {
            throw name.error("no such file: " + Words.printable(base.toString()));
        }
        Node source = Yaml.read(base);
        for (Map.Entry<String, Node> fixed : root.get("set").entries().entrySet()) {
            source = source.with(fixed.getKey(), fixed.getValue());
        }
        // Whole sections go in first, so that a key inside one is not lost.
        for (String key : keys.stream()
                .filter(other -> !other.equals("base"))
                .sorted(Comparator.comparingInt(String::length))
                .toList()) {
            source = source.with(key, values.get(keys.indexOf(key)));
        }
        Configuration configuration;
        try (Workers workers = new Workers(1)) {
            configuration = Configuration.of(source, base, null).planned(workers);
        }
        Survey survey = configuration.survey();
        Supplier<Block> custom = UserCode.NONE.blockFor(configuration);
        if (custom != null) {
            try (NetworkSource networks = NetworkSource.onHost(custom, 0)) {
                networks.initial(
                        Recipe.of(configuration, Analyser.analyse(survey)).network());
            }
        }
        return configuration;
    }
}
