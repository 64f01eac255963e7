package pilambda.internal.survey;

import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/**
 * What has been measured of a problem's constraints and its target.
 *
 * @param targetScales how much each component of {@code until} varies over the ranges
 */
public record Boundaries(List<Limit> limits, double[] targetScales) {
    public static final Boundaries NONE = new Boundaries(List.of(), new double[0]);

    /** A constraint is kept if it is exceeded by no more than this share of its scale. */
    public static final double TOLERANCE = 1e-3;

    /** The order of a constraint that no control reaches. */
    public static final int UNREACHED = -1;

    /** Each order multiplies the size of a barrier's graph, and beyond this a control acts too late to matter anyway. */
    public static final int HIGHEST_DEGREE = 4;

    /**
     * One component of the constraints.
     *
     * @param scale how much it varies over the ranges
     * @param relativeDegree the first of its derivatives in time that a control moves: 0 for the constraint itself
     * @param rate α, the fastest exponential rate at which the state may close in on it
     * @param stride the longest step of a look ahead at it
     * @param singular whether the running cost has an infinite slope there, as when nothing is left to consume
     */
    public record Limit(double scale, int relativeDegree, double rate, double stride, boolean singular) {}

    public Expr each(ToDoubleFunction<Limit> property) {
        return Expr.constant(limits.stream().mapToDouble(property).toArray());
    }

    /** Each constraint's excess, as a share of its scale. With no constraints it is −1. */
    public Expr breaches(Problem problem) {
        Expr excess = problem.constraints().excess();
        return limits.isEmpty() ? excess : excess.divide(each(Limit::scale));
    }

    /** The same for the constraints on the point alone, with −1 in place of those that hold a control. */
    public Expr stateBreaches(Problem problem) {
        if (limits.isEmpty()) {
            return breaches(problem);
        }
        return each(limit -> limit.relativeDegree() == 0 ? 0 : 1)
                .ifPositive(
                        Graphs.substitute(
                                breaches(problem),
                                Map.of(
                                        problem.control(),
                                        Expr.constant(Axis.collect(problem.controls(), Axis::middle)))),
                        Expr.constant(-1));
    }

    /** How far a point is from the target, which is where this is at most 0. Typical starts are at about 1, and with no target all are. */
    public Expr targetDistance(Problem problem) {
        return targetScales.length == 0 ? Expr.ONE : faceDistances(problem).largest();
    }

    /** The same for each comparison of {@code until}. */
    public Expr faceDistances(Problem problem) {
        return problem.formulas().until().excess().divide(Expr.constant(targetScales));
    }
}
