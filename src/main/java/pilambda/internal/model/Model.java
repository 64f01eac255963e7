package pilambda.internal.model;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import pilambda.internal.config.Configuration;
import pilambda.internal.controller.Architecture;
import pilambda.internal.controller.CompiledValue;
import pilambda.internal.controller.ValueFunction;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Csv;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.training.Iterate;
import pilambda.internal.training.Iteration;
import pilambda.problem.ControlProblem;

/**
 * A trained controller with all that it needs, as held in {@code model.json}.
 *
 * @param provenance how it was made: release, date, seed and the like
 */
public record Model(
        Configuration configuration, Iterate iterate, Verdict verdict, List<Iteration> history, Node provenance) {
    public static final String FILE = "model.json";

    public Plant plant() {
        return iterate.network().plant();
    }

    public Problem problem() {
        return plant().problem();
    }

    public boolean isCustom() {
        return iterate.network().architecture().type() == Architecture.Type.CUSTOM;
    }

    /** The value as a graph of the point, which a custom block does not have. */
    public Expr value() {
        if (isCustom()) {
            throw new InputException(
                    "the network is a custom DJL block, which exists only as Java code; open the model with Controller.load and that block");
        }
        return iterate.network().value(iterate.weights());
    }

    public ValueFunction frozen() {
        return new CompiledValue(problem().point(), value());
    }

    public String text() {
        return Sealed.text(Node.mapping(
                "provenance",
                provenance,
                "verdict",
                verdict.toNode(),
                "configuration",
                configuration.source(),
                "analysis",
                Codec.analysis(plant()),
                "network",
                Codec.iterate(iterate),
                "history",
                Codec.history(history)));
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
        Node root = Sealed.read(file);
        Node type = root.require("configuration").require("problem").get("class");
        Configuration configuration =
                Configuration.of(root.get("configuration"), null, type.isPresent() ? code.apply(type) : null);
        Plant plant = Codec.plant(root.require("analysis"), configuration.problem());
        return new Model(
                configuration,
                Codec.iterate(root.require("network"), plant, true),
                Verdict.of(root.require("verdict")),
                Codec.history(root.get("history")),
                root.require("provenance"));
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
                    line.points(),
                    line.loss(),
                    line.residual(),
                    problem().sign() * line.cost(),
                    line.stabilised(),
                    line.valueError(),
                    line.damping(),
                    line.kept())));
        }
        return text.toString();
    }
}
