package pilambda.internal.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Formula;
import pilambda.internal.formula.Scope;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.InputSchedule;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.NamedStart;
import pilambda.internal.problem.PointLayout;
import pilambda.internal.problem.Problem;

/** Where a simulation starts, and how its inputs change. */
final class StartOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    @Option(
            names = "--from",
            paramLabel = "NAME=VALUE,...",
            description =
                    "The start and its inputs, such as theta=3,omega=0. A state left out is as in problem.start, or else at the equilibrium.")
    private @Nullable String from;

    @Option(
            names = "--inputs",
            paramLabel = "FILE.csv",
            description = "A table with a column t or time, and some inputs. Each row is held until the next.")
    private @Nullable Path file;

    /** The first point, and the changes after it. */
    record Start(double[] point, InputSchedule schedule) {}

    Start read(AnalysedProblem analysed) {
        if (from == null && file == null && !analysed.problem().manoeuvre().hasStart()) {
            throw new InputException("give the start with --from, such as --from "
                    + analysed.problem().states().get(0).name() + "=1");
        }
        PointLayout layout = analysed.problem().layout();
        NamedStart named = named(from, analysed.problem());
        Map<String, Double> given = named.values();
        double[] point = named.point();
        double time = layout.time(point);
        double[][] rows = file == null
                ? new double[0][]
                : new ScheduleFile(file, analysed.problem(), given.keySet(), Output.warnings(spec))
                        .rows(layout.inputs(point), time);
        double[] first = layout.withInputs(point, firstInputs(layout, layout.inputs(point), rows, time));
        double[] steady = analysed.steadyPoint(Vectors.of(first.length, i -> i < layout.dimension() ? 0 : first[i]));
        double[] start = Vectors.of(first.length, i -> Double.isNaN(first[i]) ? steady[i] : first[i]);
        List<double[]> later = Arrays.stream(rows).filter(row -> row[0] > time).toList();
        double[][] inputs = later.stream().map(StartOptions::withoutTime).toArray(double[][]::new);
        announce(layout, given, start, inputs);
        return new Start(
                start,
                new InputSchedule(
                        later.stream().mapToDouble(row -> row[0] - time).toArray(), inputs));
    }

    /** Reads the text of {@code --from}, if there is one. */
    static NamedStart named(@Nullable String from, Problem problem) {
        return NamedStart.of(problem, from == null ? Map.of() : assignments(from), "--from");
    }

    private static Map<String, Double> assignments(String text) {
        Map<String, Double> given = new LinkedHashMap<>();
        for (String assignment : text.split(",", -1)) {
            String[] sides = assignment.split("=", 2);
            String name = sides[0].strip().replaceAll("[\\[\\]]", "");
            if (sides.length < 2) {
                throw new InputException("--from", "expected NAME=VALUE, but found " + Words.quote(assignment));
            }

            if (given.put(
                            name,
                            Formula.parse(Node.of(sides[1], "--from " + name), new Scope(), 1)
                                    .at(0))
                    != null) {
                throw new InputException("--from", Words.quote(name) + " is given twice");
            }
        }
        return given;
    }

    private static double[] withoutTime(double[] row) {
        return Arrays.copyOfRange(row, 1, row.length);
    }

    /** Those of the last row that has begun. Before the first row they are what is known otherwise, or else that row's. */
    private static double[] firstInputs(PointLayout layout, double[] known, double[][] rows, double time) {
        double[] inputs = Arrays.stream(rows)
                .filter(row -> row[0] <= time)
                .reduce((a, b) -> b)
                .map(StartOptions::withoutTime)
                .orElse(Vectors.of(
                        known.length, k -> Double.isNaN(known[k]) && rows.length > 0 ? rows[0][k + 1] : known[k]));
        for (int k = 0; k < inputs.length; k++) {
            if (Double.isNaN(inputs[k])) {
                throw new InputException(
                        "--from",
                        "the input " + Words.quote(layout.inputs().get(k).name())
                                + " has no default, so give it a value");
            }
        }
        return inputs;
    }

    private void announce(PointLayout layout, Map<String, Double> given, double[] start, double[][] later) {
        PrintWriter err = spec.commandLine().getErr();
        List<Axis> axes = file == null ? layout.variables() : layout.states();
        List<String> assumed = IntStream.range(0, axes.size())
                .filter(i -> !given.containsKey(axes.get(i).name()))
                .mapToObj(i -> axes.get(i).name() + "=" + Words.number(start[i], 7))
                .toList();
        if (!assumed.isEmpty()) {
            err.println("assuming " + Words.shortList(assumed));
        }
        Stream.concat(Stream.of(layout.inputs(start)), Arrays.stream(later))
                .filter(inputs -> !layout.allowsArguments(layout.withInputs(start, inputs)))
                .findFirst()
                .ifPresent(inputs -> err.println("warning: " + Axis.assignments(layout.inputs(), inputs)
                        + " is outside the trained range, where the controller may be poor"));
    }
}
