package pilambda.internal.trajopt;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Kinks;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.survey.Units;

/** Measures graphs of a {@link Formulation}'s unknowns and parameters, over the ranges of the states and the sizes of the controls. */
record Spreads(Problem problem, Units units, Expr unknowns, Expr parameters) implements Kinks.Sizes {
    /** A spread is only needed within a factor, so a few points will do. */
    private static final int SAMPLES = 32;

    /** Twice the median deviation of each component. It is 1 for one that does not vary. */
    @Override
    public double[] spreads(Expr graph) {
        return measure(graph, values -> {
            double median = Vectors.median(values);
            double[] deviations = Vectors.of(values.length, k -> Math.abs(values[k] - median));
            return Vectors.positiveOr(
                    2 * Vectors.median(deviations), Vectors.positiveOr(Vectors.quantile(deviations, 1), 1));
        });
    }

    @Override
    public double[] largest(Expr graph) {
        return measure(graph, values -> Arrays.stream(values).map(Math::abs).reduce(0, Math::max));
    }

    private double[] measure(Expr graph, ToDoubleFunction<double[]> statistic) {
        if (graph.isConstant()) {
            return Vectors.of(graph.size(), i -> statistic.applyAsDouble(new double[] {graph.at(i)}));
        }
        Program.Caller caller = new Program(List.of(unknowns, parameters), List.of(graph)).caller();
        SplittableRandom random = new SplittableRandom(Seeds.BOUNDARIES);
        List<double[]> rows =
                Stream.generate(() -> sample(caller, random)).limit(SAMPLES).toList();
        return Vectors.of(
                graph.size(),
                i -> statistic.applyAsDouble(
                        rows.stream().mapToDouble(row -> row[i]).toArray()));
    }

    private double[] sample(Program.Caller caller, SplittableRandom random) {
        double[] point = problem.drawUniform(random);
        double length = problem.hasHorizon() ? problem.horizon() : units.crossingTime();
        double[] clock =
                new Clock(problem.layout(), point).at(new Mesh.Interval(0, 0, length, 0, 1), random.nextDouble());
        double[] node = Arrays.copyOf(
                Arrays.copyOf(point, problem.dimension()),
                unknowns.size() - problem.controls().size());
        return caller.call(Vectors.join(node, units.drawControl(problem, random)), clock)[0];
    }
}
