package pilambda.internal.integration;

import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.TimeScales;
import pilambda.internal.problem.Axis;

/**
 * Limits the steps along a sample path. Each limit depends only on the path so far, because a step whose length
 * depended on the coming noise would bias the mean. The limits on a step's length are given for refinement 0, and each
 * refinement halves them, except for the limit near a target.
 */
public final class StepControl {
    /**
     * A step lasts at most this share of the {@link TimeScales#time time scale}, so that it resolves the time over
     * which the cost arises.
     */
    private static final double SHARE = 0.25;

    /**
     * Unless the problem is stiff, a step lasts at most RADIANS/ω, where ω is the largest magnitude of an eigenvalue.
     * That gives the fastest oscillation about six steps a period.
     */
    private static final double RADIANS = 1;

    /**
     * On a stiff problem, a step lasts at most DECAYS/ω. The fastest mode only decays there, so it need not be
     * resolved, and this is the stability limit of Heun's method.
     */
    private static final double DECAYS = 2;

    /**
     * How far the drift may carry a state in one step, in half-ranges, for a problem with one state. A longer step
     * would skip over changes in the law.
     */
    private static final double TRAVEL = 0.3;

    /**
     * The variance that the noise may add to a state in one step, in squared half-ranges, for a problem with one state.
     * That is a standard deviation of about 0.25, close to {@link #TRAVEL}.
     */
    private static final double VARIANCE = 0.06;

    /**
     * The noise may change its own size by about this share in a step. Otherwise paths would jump over a boundary at which it vanishes, and
     * no label would show what the value does there.
     */
    private static final double SELF_CHANGE = 0.25;

    /** The value changes fastest just before the horizon, so a step is also limited by the time that is left. That limit
     * falls no lower than this share of the longest step, or the path would never reach the horizon.
     */
    private static final double LAST_SHARE = 0.125;

    /**
     * Near a target, a step is so short that the distance from the target is at least this many standard deviations of
     * the step's noise. A path then seldom enters the target and leaves it again within one step.
     */
    private static final double DEVIATIONS = 2;

    /**
     * A step may be halved this many times more than the refinement requires. Without a cap, steps would shrink without
     * end where the law jumps, or near a target.
     */
    static final int MOST_HALVINGS = 6;

    private final AnalysedProblem analysed;
    private final double fineness;
    private final double longest;

    /**
     * √d, for d states. Distances between labels grow as √d, so in more dimensions a step may go further:
     * {@link #VARIANCE} is multiplied by this, and {@link #TRAVEL} by its root.
     */
    private final double breadth;

    public StepControl(AnalysedProblem analysed, int refinement) {
        this.analysed = analysed;
        fineness = Math.scalb(1.0, -refinement);
        TimeScales times = analysed.times();
        longest =
                Math.min(SHARE * times.time(), times.isStiff() ? DECAYS / times.fastest() : RADIANS / times.fastest());
        breadth = Math.sqrt(analysed.problem().dimension());
    }

    /**
     * The length of a step before any halving. It is chosen so that a whole number of such steps fills the sampling
     * period of a digital controller, or without one the time left to the horizon.
     */
    public double interval(double timeLeft, double period) {
        double whole = period > 0 ? period : timeLeft;
        return Double.isFinite(whole) && whole > 0 ? whole / Math.ceil(whole / longest) : longest;
    }

    /**
     * The size of a change of the state: its largest component, in half-ranges. A state that lies outside its range is
     * measured against its distance from the centre instead, so that the change counts as a relative one.
     */
    double norm(double[] change, double[] point) {
        double most = 0;
        for (int i = 0; i < analysed.problem().dimension(); i++) {
            Axis axis = analysed.problem().states().get(i);
            most = Math.max(
                    most,
                    Math.abs(change[i]) / Math.max(axis.half(), Math.abs(axis.difference(point[i], axis.middle()))));
        }
        return most;
    }

    /**
     * The longest next step.
     *
     * @param spread σ times a vector of random signs
     * @param stiffness how fast the closed loop's drift changed with the state in the last step
     * @param noiseSlope σ′
     */
    double limit(double[] point, double[] flow, double[] spread, double stiffness, double noiseSlope) {
        double moving = Math.min(
                TRAVEL * Math.sqrt(breadth) / norm(flow, point), VARIANCE * breadth / Math.pow(norm(spread, point), 2));
        double ending = Math.max(analysed.termination().timeLeft(point), LAST_SHARE * longest);
        return fineness
                * Math.min(Math.min(moving, ending), Math.min(1 / stiffness, Math.pow(SELF_CHANGE / noiseSlope, 2)));
    }

    static double beforeTarget(Crossing.Approach approach) {
        return Math.min(
                approach.distance() / Math.max(0, approach.closing()),
                Math.pow(approach.distance() / (DEVIATIONS * approach.spread()), 2));
    }
}
