package pilambda.internal.model;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import pilambda.internal.config.Configuration;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.controller.LawKind;
import pilambda.internal.input.Csv;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.problem.Drift;
import pilambda.internal.problem.Outline;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.problem.ControlProblem;

/**
 * A trained controller with all that it needs, as held in {@code model.json}.
 *
 * @param provenance how it was made: release, date, seed and the like
 */
public record Model(
        Configuration configuration,
        FittedNetwork fitted,
        LawKind law,
        Verdict verdict,
        List<Iteration> history,
        Node provenance) {
    public static final String FILE = "model.json";

    /** The file's content. Format 1 has no {@code law}, which was always the minimiser. */
    public record Content(
            Node provenance,
            Verdict verdict,
            Node configuration,
            StoredAnalysis analysis,
            StoredNetwork network,
            @Stored.Omissible @Nullable LawKind law,
            List<double[]> history) {}

    public Plant plant() {
        return fitted.network().plant();
    }

    public Problem problem() {
        return plant().problem();
    }

    /** The same model with another form of its network. */
    public Model with(FittedNetwork other) {
        return new Model(configuration, other, law, verdict, history, provenance);
    }

    public Content content() {
        return new Content(
                provenance,
                verdict,
                configuration.source(),
                StoredAnalysis.of(plant()),
                StoredNetwork.of(fitted),
                law,
                history.stream().map(Iteration::toArray).toList());
    }

    public String text() {
        return Stored.text(content());
    }

    /**
     * Opens a model directory.
     *
     * @param code gives the problem, if the model's is a Java class. It gets the class's name, and may return null.
     */
    public static Model read(Path directory, Function<Node, @Nullable ControlProblem> code) {
        Path file = directory.endsWith(FILE) && Files.isRegularFile(directory) ? directory : directory.resolve(FILE);
        if (!Files.isRegularFile(file)) {
            throw new InputException(
                    directory.toString(),
                    Files.exists(directory)
                            ? "not a model directory: it has no " + FILE + " (train makes one)"
                            : "no such model directory");
        }
        Node root = ChecksummedJson.read(file);
        Node type = root.require("configuration").require("problem").get("class");
        Configuration configuration =
                Configuration.of(root.get("configuration"), null, type.isPresent() ? code.apply(type) : null);
        Content content = Stored.read(root, Content.class);
        return root.placing(() -> of(content, configuration));
    }

    /** The model that a file's content describes, given its configuration. */
    public static Model of(Content content, Configuration configuration) {
        Plant plant = content.analysis().plant(configuration.problem());
        LawKind law = content.law() == null ? LawKind.MINIMISER : content.law();
        if (law == LawKind.LQR && !plant.hasLqr()) {
            throw new InputException("law", "there is no Riccati solution");
        }
        return new Model(
                configuration,
                content.network().fitted(plant, true),
                law,
                content.verdict(),
                content.history().stream().map(Iteration::of).toList(),
                content.provenance());
    }

    public static Model read(Path directory) {
        return read(directory, unused -> null);
    }

    /** The history as CSV, costs with the user's sign. */
    public String historyCsv() {
        StringBuilder text = new StringBuilder(Csv.line(Iteration.COLUMNS));
        for (Iteration line : history) {
            text.append(Csv.line(List.of(
                    line.number(),
                    line.seconds(),
                    line.work().points(),
                    line.work().loss(),
                    line.figures().residual(),
                    problem().sign() * line.figures().cost(),
                    line.figures().stabilised(),
                    line.figures().valueError(),
                    line.work().damping(),
                    line.kept())));
        }
        return text.toString();
    }

    /**
     * The plant with other values for some parameters. Its ranges, horizon and discount stay the model's.
     *
     * @param changes such as {@code mass=2}, or {@code mass=1.1*mass}
     */
    public Plant plantWith(List<String> changes) {
        Problem changed = problem().asPlant(configuration.withParameters(changes));
        Outline outline = plant().outline();
        Node place = Node.of("", "--plant");
        Drift drift = outline.drift().isEmpty()
                ? outline.drift()
                : Outline.of(changed, configuration.source().get("problem"), place)
                        .drift();
        return new Plant(
                new Outline(changed, drift, outline.units(), outline.structure(), outline.boundaries()),
                plant().analysis());
    }
}
