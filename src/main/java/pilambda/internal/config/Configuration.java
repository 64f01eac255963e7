package pilambda.internal.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.Analyser;
import pilambda.internal.analysis.Analysis;
import pilambda.internal.analysis.Surveyor;
import pilambda.internal.evaluation.Criterion;
import pilambda.internal.formula.Formula;
import pilambda.internal.formula.Scope;
import pilambda.internal.formula.Term;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.input.Yaml;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.numerics.Workers;
import pilambda.internal.prior.EstimatedEnd;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Survey;
import pilambda.internal.survey.Units;
import pilambda.internal.trajopt.TrajectoryOptimiser;
import pilambda.internal.value.Architecture;
import pilambda.problem.ControlProblem;

/**
 * A configuration, read and checked.
 *
 * @param source its three or four sections, with every file that they name read in
 * @param architecture as the user gave it, with its sizes still open
 * @param averaged over how many of the last iterations the residual and the successes are averaged; 0 for none
 * @param warnings about what in the file, or in those that it names, may have been read otherwise than it was meant
 */
public record Configuration(
        Node source,
        Problem problem,
        Architecture architecture,
        Settings settings,
        @Nullable Criterion criterion,
        int averaged,
        List<String> warnings) {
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
        // A list of rates has one for each component, so two that are joined there cannot go unnoticed.
        List<String> warnings = section.entries().entrySet().stream()
                .filter(entry -> !entry.getKey().equals("dynamics"))
                .flatMap(entry -> entry.getValue().warnings())
                .collect(Collectors.toCollection(ArrayList::new));
        try {
            return of(root, file, given, warnings);
        } catch (InputException e) {
            // A table that was misread often shows as shapes that do not match, and then its warning is the clue.
            throw warnings.isEmpty() ? e : new InputException(e.getMessage() + ". Note also: " + warnings.get(0));
        }
    }

    private static Configuration of(
            Node root, @Nullable Path file, @Nullable ControlProblem given, List<String> warnings) {
        Node section = root.get("problem");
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
                code,
                warnings::add);
        Problem problem = reader.problem();
        Architecture architecture = SettingsReader.architecture(root.get("network"));
        Node evaluation = root.get("evaluation").allow("success", "average_last");
        return new Configuration(
                root.with("problem", reader.source()),
                problem,
                architecture,
                SettingsReader.settings(root.get("training"), architecture, reader),
                CriterionReader.read(evaluation.get("success"), reader),
                evaluation.get("average_last").whole(1, 100_000, 0),
                List.copyOf(warnings));
    }

    /** Checks that the Hamiltonian has a minimum and that the network is within the limits, with the place in any error. */
    public Survey survey() {
        requireTrainable();
        if (architecture.sizedFor(problem, Mechanisms.where(any -> true)).roughSize(problem.pointSize())
                > Limits.NETWORK_PARAMETERS) {
            throw source.get("network")
                    .error("the network has more parameters than the limit of " + Limits.NETWORK_PARAMETERS);
        }
        return surveyed(problem);
    }

    private void requireTrainable() {
        Node section = source.get("problem");

        if (problem.manoeuvre().needsPlan() && problem.hasNoise()) {
            throw section.get("noises")
                    .error(
                            "under noise every state needs a 'range', and 'final' cannot be met; give a terminal cost in its place");
        }
        if ((problem.manoeuvre().hasFinal() || problem.manoeuvre().free())
                && section.get("until").isPresent()) {
            throw section.get("until")
                    .error("a controller cannot be trained for 'until' together with 'final' or a free horizon");
        }
    }

    /** This configuration with its {@link DomainLimits} written among the constraints, where a model then stores them. */
    public Configuration withDomainLimits(Consumer<String> warn) {
        Node section = source.get("problem");
        List<String> limits = !problem.hasNoise() || section.get("class").isPresent()
                ? List.of()
                : section.placing(() -> DomainLimits.missing(problem));
        if (limits.isEmpty()) {
            return this;
        }
        limits.forEach(limit -> warn.accept(
                "the constraint " + Words.quote(limit) + " is added, since the formulas are undefined beyond it"));
        Node stated = section.get("constraints");
        List<Node> own = stated.isList() ? stated.items() : stated.isPresent() ? List.of(stated) : List.of();
        Node limited = section.with(
                "constraints",
                stated.replacedBy(Stream.concat(own.stream(), limits.stream()).toList()));
        return new Configuration(
                source.with("problem", limited),
                reread(limited).problem(),
                architecture,
                settings,
                criterion,
                averaged,
                warnings);
    }

    /** This configuration with its {@link Plan}, which training needs if there is a {@code final} or a state with no range. */
    public Configuration planned(Workers workers) {
        requireTrainable();
        return problem.manoeuvre().needsPlan()
                ? plannedAs(new Planner(problem, this::optimiser, this::surveyed, workers)
                        .plan()
                        .node())
                : this;
    }

    /** The same with the plan that an earlier run made, if it made one. */
    public Configuration plannedAs(Node plan) {
        return plan.isPresent()
                ? new Configuration(
                        source.with("problem", source.get("problem").with(Plan.KEY, plan)),
                        Plan.read(plan, problem).appliedTo(problem),
                        architecture,
                        settings,
                        criterion,
                        averaged,
                        warnings)
                : this;
    }

    /** The plan as it is stored, which is absent if there is none. */
    public Node plan() {
        return source.get("problem").get(Plan.KEY);
    }

    /** The {@code problem} section with no plan. */
    public Node posed() {
        Map<String, Node> entries = source.get("problem").entries();
        entries.remove(Plan.KEY);
        return source.get("problem").replacedBy(entries);
    }

    private Survey surveyed(Problem variant) {
        Node section = source.get("problem");
        return Surveyor.of(variant, section, section.get(problem.objective()));
    }

    /** The optimiser for single trajectories. It takes all that {@link #survey} refuses, but no noise. */
    public TrajectoryOptimiser optimiser() {
        Node section = source.get("problem");
        if (problem.hasNoise()) {
            throw section.get("noises")
                    .error(
                            "under noise there is no single optimal trajectory; train a controller, or multiply the noise by a parameter and set that to 0");
        }
        return optimiser(problem);
    }

    private TrajectoryOptimiser optimiser(Problem variant) {
        Units units = source.get("problem").placing(() -> Units.measure(variant, new Probe(variant)));
        return new TrajectoryOptimiser(
                variant,
                units,
                () -> new EstimatedEnd(Analyser.analyse(surveyed(variant)).analysed()));
    }

    /** The analysis of the {@link #survey()}, which is the slow part. */
    public Analysis analyse() {
        return Analyser.analyse(survey());
    }

    /** The problem with new values for some parameters, each given as NAME=VALUE. A value may use the old ones. */
    public Problem withParameters(List<String> changes) {
        Node section = source.get("problem");
        if (section.get("class").isPresent()) {
            throw new InputException("--plant", "a problem written in Java has no parameters");
        }
        Scope old = reread(section).scope();
        Map<String, Node> parameters = section.get("parameters").entries();
        for (String change : changes) {
            String[] sides = change.split("=", 2);
            String name = sides[0].strip();
            if (sides.length < 2 || !parameters.containsKey(name)) {
                throw new InputException(
                        "--plant " + Words.quote(change),
                        sides.length < 2
                                ? "expected NAME=VALUE"
                                : "the problem has no parameter " + Words.quote(name)
                                        + Words.suggestion(name, parameters.keySet()));
            }
            Node place = Node.of(sides[1], "--plant " + name);
            Term before = Formula.parse(place.replacedBy(name), old);
            Term after = Formula.parse(place, old);
            if (!after.value().isConstant() || !after.shape().equals(before.shape())) {
                throw place.error("must be a constant, and " + before.shape());
            }
            parameters.put(name, place.replacedBy(numbers(after)));
        }
        return reread(section.with("parameters", Node.of(parameters, ""))).problem();
    }

    /** Reads a section whose files are already read in, so that there is nothing to warn of. */
    private ProblemReader reread(Node section) {
        return new ProblemReader(section, null, problem.name(), null, warning -> {});
    }

    private static Object numbers(Term constant) {
        double[] entries = constant.value().data();
        int width = constant.columns();
        if (width == 0) {
            return entries.length == 1 ? (Object) entries[0] : entries;
        }
        return IntStream.range(0, entries.length / width)
                .mapToObj(i -> Arrays.copyOfRange(entries, i * width, (i + 1) * width))
                .toArray(double[][]::new);
    }
}
