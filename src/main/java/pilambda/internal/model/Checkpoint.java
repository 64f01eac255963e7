package pilambda.internal.model;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import pilambda.internal.config.Configuration;
import pilambda.internal.input.Json;
import pilambda.internal.input.Node;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Vectors;
import pilambda.internal.training.Course;
import pilambda.internal.training.Score;
import pilambda.internal.training.State;

/** A run's state after an iteration, with the configuration and seed that it belongs to. */
public final class Checkpoint {
    public static final String FILE = "checkpoint.json";

    private final Node root;

    private Checkpoint(Node root) {
        this.root = root;
    }

    public static Checkpoint read(Path directory) {
        return new Checkpoint(Sealed.read(directory.resolve(FILE)));
    }

    public static String text(Configuration configuration, long seed, State state) {
        Course course = state.course();
        State.Best best = state.best();
        return Sealed.text(Node.mapping(
                "seed",
                String.valueOf(seed),
                "fingerprints",
                fingerprints(configuration),
                "analysis",
                Codec.analysis(state.current().network().plant()),
                "current",
                Codec.iterate(state.current()),
                "started",
                state.started(),
                "best",
                best == null ? null : Codec.iterate(best.iterate()),
                "best_score",
                best == null ? null : score(best.score()),
                "first_score",
                score(state.first()),
                "course",
                Node.mapping(
                        "level",
                        course.level(),
                        "damping",
                        course.damping(),
                        "stalled",
                        course.stalled(),
                        "mark",
                        course.mark(),
                        "level_mark",
                        course.levelMark(),
                        "finished",
                        course.finished()),
                "softness",
                state.softness(),
                "ends",
                Arrays.stream(state.ends()).map(Codec::packed).toList(),
                "remembered",
                Codec.packed(Vectors.join(state.remembered().toArray(double[][]::new))),
                "optimizer",
                Codec.packed(state.optimizer()),
                "history",
                Codec.history(state.history())));
    }

    /** A digest of each section that shapes the run. The number of iterations may change, so it is left out. */
    private static Node fingerprints(Configuration configuration) {
        Node source = configuration.source();
        Map<String, String> digests = new LinkedHashMap<>();
        digests.put("problem", Sealed.digest(Json.write(source.get("problem").with("name", Node.of(null, "")))));
        for (String key : List.of("network", "training")) {
            digests.put(
                    key,
                    Sealed.digest(Json.write(Node.of(
                            new TreeMap<>(source.get(key)
                                    .with("iterations", Node.of(null, ""))
                                    .entries()),
                            ""))));
        }
        return Node.of(digests, "");
    }

    private static double[] score(Score score) {
        return new double[] {score.cost(), score.stabilised(), score.failed(), score.valueError(), score.size()};
    }

    private static Score score(Node node) {
        double[] figures = Codec.sized(node.numbers(), node, 5);
        return new Score(figures[0], figures[1], figures[2], figures[3], figures[4]);
    }

    public long seed() {
        try {
            return Long.parseLong(root.get("seed").text());
        } catch (NumberFormatException e) {
            throw root.get("seed").error("expected a whole number");
        }
    }

    /** The state, provided that the configuration is still the one it was made with. */
    public State state(Configuration configuration) {
        fingerprints(configuration).entries().forEach((key, digest) -> {
            if (!digest.text().equals(root.get("fingerprints").get(key).text())) {
                throw root.error("cannot resume, because the '" + key
                        + "' section has changed; restore it, or train into a new directory with --warm-start");
            }
        });
        Problem problem = configuration.problem();
        Plant plant = Codec.plant(root.require("analysis"), problem);
        Node course = root.require("course");
        double[] remembered = Codec.unpacked(root.get("remembered"));
        int width = 2 * problem.pointSize() + 1;
        boolean started = root.get("started").flag(false);
        if (root.get("history").items().isEmpty()) {
            throw root.get("history").error("is empty");
        }
        return new State(
                Codec.iterate(root.require("current"), plant, started),
                started,
                root.get("best").isPresent()
                        ? new State.Best(Codec.iterate(root.get("best"), plant, true), score(root.get("best_score")))
                        : null,
                score(root.get("first_score")),
                new Course(
                        course.get("level").whole(0, 10),
                        course.get("damping").number(),
                        course.get("stalled").whole(0, 1000),
                        course.get("mark").number(),
                        course.get("level_mark").number(),
                        course.get("finished").flag(false)),
                root.get("softness").numbers(problem.controls().size()),
                root.get("ends").items().stream()
                        .map(end -> Codec.unpacked(end, problem.pointSize(), 0))
                        .toArray(double[][]::new),
                IntStream.range(0, remembered.length / width)
                        .mapToObj(k -> Arrays.copyOfRange(remembered, k * width, (k + 1) * width))
                        .toList(),
                Codec.unpacked(root.get("optimizer")),
                Codec.history(root.get("history")));
    }
}
