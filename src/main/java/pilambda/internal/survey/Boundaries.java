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

    /**
     * The relative degree recorded for a constraint that no control reaches within {@link #HIGHEST_DEGREE} derivatives.
     * It gets no barrier.
     */
    public static final int UNREACHED = -1;

    /**
     * The highest relative degree that gets a barrier. Each further derivative multiplies the size of the barrier's
     * graph.
     */
    public static final int HIGHEST_DEGREE = 4;

    /** A barrier's rate α may be at most this share of the sampling rate. At 1 a held control would go right up to the limit. */
    public static final double SAMPLED = 0.5;

    /** A barrier's rate gains this over the time left. That lets a margin shrink as fast as the cube of the time left. */
    private static final double LATE_RATE = 3;

    /** The time left counts as at least this share of the horizon, or as a few periods, which bounds that rate. */
    private static final double LAST_MOMENT = 1e-5;

    /**
     * One component h ≤ 0 of the constraints.
     *
     * @param scale how much h varies over the ranges
     * @param relativeDegree how often h must be differentiated in time before a control appears. If the control is a
     *     force, it is 0 for a limit on the power, 1 for one on the speed, and 2 for one on the position.
     * @param rate α, the fastest exponential rate at which the state may close in on it
     * @param stride the longest Runge-Kutta step in the rollout of its backup barrier
     * @param singular whether the running cost has an infinite slope there, as when nothing is left to consume
     */
    public record Limit(double scale, int relativeDegree, double rate, double stride, boolean singular) {
        /** Whether the value changes fast beside it. Under noise it does beside any limit on which the state can stay, such as a borrowing limit. */
        public boolean isSteep(Problem problem) {
            return singular || (problem.hasNoise() && relativeDegree == 1);
        }
    }

    /** The longest sample period that the barriers allow. It is infinite if there are none. */
    public double longestPeriod() {
        return SAMPLED
                / limits.stream()
                        .filter(limit -> limit.relativeDegree() > 0)
                        .mapToDouble(Limit::rate)
                        .max()
                        .orElse(0);
    }

    public Expr each(ToDoubleFunction<Limit> property) {
        return Expr.constant(limits.stream().mapToDouble(property).toArray());
    }

    /** Each constraint's excess, as a share of its scale. With no constraints it is −1. */
    public Expr breaches(Problem problem) {
        Expr excess = problem.constraints().excess();
        return limits.isEmpty() ? excess : excess.divide(each(Limit::scale));
    }

    /**
     * As {@link #breaches}, but as a graph of the point alone: constraints that depend on a control count as kept, with
     * the value −1.
     */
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

    /**
     * The distance from the target: the largest of the {@link #faceDistances}. It is at most 0 inside the target, and
     * about 1 at a typical start. Without a target it is 1 everywhere.
     */
    public Expr targetDistance(Problem problem) {
        return targetScales.length == 0 ? Expr.ONE : faceDistances(problem).largest();
    }

    /**
     * For each comparison of {@code until}, its excess divided by its scale. That is a signed distance from one face of
     * the target.
     */
    public Expr faceDistances(Problem problem) {
        return problem.formulas().until().excess().divide(Expr.constant(targetScales));
    }

    /**
     * The rate α of each barrier, as a graph of the point. It grows as a horizon comes near, since the state may reach a limit at any
     * speed just as the time ends.
     */
    public Expr rates(Problem problem) {
        Expr own = each(Limit::rate);
        if (!problem.hasHorizon()) {
            return own;
        }
        double least = Math.max(
                LAST_MOMENT * problem.horizon(),
                2 * LATE_RATE * problem.manoeuvre().period());
        return own.plus(
                Expr.constant(LATE_RATE).divide(timeLeft(problem).max(Expr.ZERO).plus(least)));
    }

    /** The time left as a barrier sees it. It falls at the rate 1, even where a phase gives it, which is not differentiated. */
    public static Expr timeLeft(Problem problem) {
        Expr time = problem.layout().time(problem.point());
        return problem.manoeuvre().hasPhase()
                ? problem.timeLeft().plus(time).frozen().minus(time)
                : problem.timeLeft();
    }
}
