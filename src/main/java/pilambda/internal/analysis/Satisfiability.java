package pilambda.internal.analysis;

import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.LeastSquares;
import pilambda.internal.numerics.Residuals;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Conditions;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Units;

/** Searches for a point and a control that meet some conditions, and refuses conditions that nothing meets. */
final class Satisfiability {
    /**
     * How far the search may go: this many half-ranges for a target, which may lie outside the ranges, and this many of
     * its sizes for an open control.
     */
    static final double FAR = 1e3;

    /** The most samples that a search begins at. Several are needed where the conditions are not convex. */
    private static final int SEARCHES = 12;

    /** The most least-squares steps from each sample. */
    private static final int STEPS = 60;

    /** A sum of squared breaches below this is rounding. */
    private static final double MET = 1e-14;

    private final Conditions conditions;
    private final double[] origin;
    private final double[] unit;
    private final LeastSquares search;

    /**
     * Takes a mask, with 1 for each condition that counts, and gives those conditions' violations as functions of the
     * scaled point and control.
     */
    private final Function<double[], Residuals> breaches;

    /** @param widening the factor by which the states' ranges are widened for the search */
    Satisfiability(Problem problem, Units units, Conditions conditions, double[] scales, double widening) {
        this.conditions = conditions;
        List<Axis> axes = problem.layout().axes();
        int size = axes.size();
        origin = Vectors.join(Axis.collect(axes, Axis::middle), units.rest());
        unit = Vectors.join(Axis.collect(axes, Axis::half), units.control());
        DoubleFunction<double[]> side = sign -> Vectors.of(
                origin.length,
                i -> i < size
                        ? sign * (i < problem.dimension() ? widening : 1)
                        : (problem.controls().get(i - size).clip(origin[i] + sign * FAR * unit[i]) - origin[i])
                                / unit[i]);
        search = new LeastSquares(side.apply(-1), side.apply(1), MET, STEPS);
        Expr scaled = Expr.input(origin.length);
        Expr actual = scaled.times(Expr.constant(unit)).plus(Expr.constant(origin));
        Expr excess = Graphs.substitute(
                conditions.excess(),
                Map.of(
                        problem.point(),
                        actual.slice(0, size),
                        problem.control(),
                        actual.slice(size, origin.length - size)));
        Expr chosen = Expr.input(scales.length);
        breaches = Residuals.of(
                chosen.ifPositive(excess.divide(Expr.constant(scales)).max(Expr.ZERO), Expr.ZERO), scaled, chosen);
    }

    /** Throws with the complaint and the conditions at fault, unless a search from these samples meets them all. */
    void require(double[][] points, double[][] controls, String complaint) {
        List<double[]> starts = IntStream.range(0, SEARCHES)
                .mapToObj(k -> Vectors.join(points[k], controls[k]))
                .map(all -> Vectors.of(all.length, i -> (all[i] - origin[i]) / unit[i]))
                .toList();
        LeastSquares.Result best = least(starts, Vectors.of(conditions.size(), unused -> 1));
        if (best.squares() <= MET) {
            return;
        }
        double[] left = best.residuals();
        for (int i = 0; i < left.length; i++) {
            if (left[i] > 0
                    && !(least(starts, Vectors.moved(new double[left.length], i, 1))
                                    .squares()
                            <= MET)) {
                throw new InputException(
                        complaint + Words.quote(conditions.texts().get(i)));
            }
        }
        throw new InputException(complaint + "all of " + conditions.quoted(i -> left[i] * left[i] > MET)
                + " together, as they contradict each other");
    }

    private LeastSquares.Result least(List<double[]> starts, double[] chosen) {
        Residuals residuals = breaches.apply(chosen);
        LeastSquares.Result best = search.solve(residuals, starts.get(0));
        for (int k = 1; k < starts.size() && !(best.squares() <= MET); k++) {
            LeastSquares.Result found = search.solve(residuals, starts.get(k));
            best = found.squares() < best.squares() || Double.isNaN(best.squares()) ? found : best;
        }
        return best;
    }
}
