package pilambda.internal.integration;

import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.TimeScales;
import pilambda.internal.problem.Axis;

/**
 * Limits the steps along a sample path. Each limit looks only at the past, as one that saw the coming noise would bias the
 * mean. The figures are for refinement 0, and each refinement halves them.
 */
public final class StepControl {
    /** A step lasts at most this share of the time scale, so many radians of an oscillation, and so many decay times. */
    private static final double SHARE = 0.25;

    private static final double RADIANS = 1;
    private static final double DECAYS = 2;

    /** In half-ranges, how far the drift may carry a state in one step, and the variance that the noise may add to it. */
    private static final double TRAVEL = 0.3;

    private static final double VARIANCE = 0.06;

    /** The value changes fastest just before the horizon, so steps shrink with the time left, down to this share of the longest. */
    private static final double LAST_SHARE = 0.125;

    /** Steps near a target keep so many standard deviations of the noise away from it. */
    private static final double DEVIATIONS = 2;

    /** Halvings beyond the refinement. A law that jumps, or a target, would ask for ever more. */
    static final int MOST_HALVINGS = 6;

    private final AnalysedProblem analysed;
    private final double fineness;
    private final double longest;

    /** Distances between labels grow as the root of the dimension, and variances do so too. */
    private final double breadth;

    public StepControl(AnalysedProblem analysed, int refinement) {
        this.analysed = analysed;
        fineness = Math.scalb(1.0, -refinement);
        TimeScales times = analysed.times();
        longest =
                Math.min(SHARE * times.time(), times.isStiff() ? DECAYS / times.fastest() : RADIANS / times.fastest());
        breadth = Math.sqrt(analysed.problem().dimension());
    }

    /** The length of an interval before any refinement. A whole number of them ends at each sample, or else at the horizon. */
    public double interval(double timeLeft, double period) {
        double whole = period > 0 ? period : timeLeft;
        return Double.isFinite(whole) && whole > 0 ? whole / Math.ceil(whole / longest) : longest;
    }

    /** The largest component of a change of the state. One that is far out is measured against its distance from the centre. */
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
     */
    double limit(double[] point, double[] flow, double[] spread, double stiffness) {
        double moving = Math.min(
                TRAVEL * Math.sqrt(breadth) / norm(flow, point), VARIANCE * breadth / Math.pow(norm(spread, point), 2));
        double ending = Math.max(analysed.termination().timeLeft(point), LAST_SHARE * longest);
        return fineness * Math.min(Math.min(moving, ending), 1 / stiffness);
    }

    static double beforeTarget(Crossing.Approach approach) {
        return Math.min(
                approach.distance() / Math.max(0, approach.closing()),
                Math.pow(approach.distance() / (DEVIATIONS * approach.spread()), 2));
    }
}
