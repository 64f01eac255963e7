package pilambda.internal.config;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.controller.Architecture;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.Normalisation;
import pilambda.internal.evaluation.Criterion;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.input.Yaml;
import pilambda.internal.problem.Outline;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.problem.ControlProblem;

/**
 * A configuration, read and checked.
 *
 * @param source its three or four sections, with every file that they name read in
 * @param averaged over how many of the last iterations the residual and the successes are averaged; 0 for none
 */
public record Configuration(
        Node source,
        Problem problem,
        Architecture architecture,
        Settings settings,
        @Nullable Criterion criterion,
        int averaged) {
    /**
     * Reads a configuration file.
     *
     * @param changes assignments such as {@code training.mu=0.2}
     */
    public static Configuration read(Path file, List<String> changes) {
        return of(changed(Yaml.read(file), changes), file, null);
    }

    public static Node changed(Node root, List<String> changes) {
        Node result = root;
        for (String change : changes) {
            int sign = change.indexOf('=');
            if (sign <= 0) {
                throw new InputException("--set " + Words.quote(change), "expected KEY=VALUE, such as training.mu=0.2");
            }
            result = result.with(
                    change.substring(0, sign).strip(),
                    Yaml.parse(change.substring(sign + 1), "--set " + Words.printable(change.substring(0, sign))));
        }
        return result;
    }

    /**
     * Checks a configuration that is already parsed.
     *
     * @param file what paths are relative to. Null is for a stored configuration, which may name no file and no class.
     * @param given the problem, if it is written in Java
     */
    public static Configuration of(Node root, @Nullable Path file, @Nullable ControlProblem given) {
        Node section =
                root.allow("problem", "network", "training", "evaluation").require("problem");
        Node type = section.get("class");
        if (type.isPresent() && given == null && file == null) {
            throw type.error(
                    "the problem is the Java class " + Words.quote(type.text())
                            + ", and a model runs no code unless asked to: pass --allow-class with that name, or give the problem to Controller.load");
        }
        ControlProblem code = given == null && type.isPresent() ? JavaProblem.instantiate(type) : given;
        String name = file != null
                ? String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", "")
                : code != null ? code.getClass().getSimpleName() : "problem";
        ProblemReader reader = new ProblemReader(
                code == null ? section : JavaProblem.describe(code, section),
                file == null ? null : file.resolveSibling(""),
                name,
                code);
        Problem problem = reader.problem();
        Architecture architecture =
                SettingsReader.architecture(root.get("network")).sizedFor(problem);
        Node evaluation = root.get("evaluation").allow("success", "average_last");
        return new Configuration(
                root.with("problem", reader.source()),
                problem,
                architecture,
                SettingsReader.settings(root.get("training"), architecture, reader),
                CriterionReader.read(evaluation.get("success"), reader),
                evaluation.get("average_last").whole(1, 100_000, 0));
    }

    /** Checks that the Hamiltonian has a minimum and that the network is within the limits, with the place in any error. */
    public Outline outline() {
        if (architecture.roughSize(problem.pointSize()) > Limits.NETWORK_PARAMETERS) {
            throw source.get("network")
                    .error("the network has more parameters than the limit of " + Limits.NETWORK_PARAMETERS);
        }
        Node section = source.get("problem");
        return Outline.of(problem, section, section.get(problem.objective()));
    }

    /** The {@link #outline()} with its analysis, which is the slow part. */
    public Plant analyse() {
        return Plant.analysed(outline());
    }

    /** The network before training has scaled it. */
    public Network network(Plant plant) {
        return new Network(
                plant,
                architecture,
                Normalisation.of(problem, plant.units().state()),
                settings.start().riccati());
    }
}
