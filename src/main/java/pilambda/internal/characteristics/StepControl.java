package pilambda.internal.characteristics;

import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.ProblemAnalysis;

/**
 * Limits the steps along a sample path. Each limit looks only at the past, as one that saw the coming noise would bias the
 * mean. The figures are for refinement 0, and each refinement halves them.
 */
final class StepControl {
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

    private final Plant plant;
    private final double fineness;
    private final double longest;

    /** Distances between labels grow as the root of the dimension, and variances do so too. */
    private final double breadth;

    StepControl(Plant plant, int refinement) {
        this.plant = plant;
        fineness = Math.scalb(1.0, -refinement);
        ProblemAnalysis analysis = plant.analysis();
        longest = Math.min(
                SHARE * analysis.time(),
                analysis.isStiff() ? DECAYS / analysis.fastest() : RADIANS / analysis.fastest());
        breadth = Math.sqrt(plant.problem().dimension());
    }

    /** The length of an interval before any refinement. A whole number of them ends at each sample, or else at the horizon. */
    double interval(double timeLeft, double period) {
        double whole = period > 0 ? period : timeLeft;
        return Double.isFinite(whole) && whole > 0 ? whole / Math.ceil(whole / longest) : longest;
    }

    /** The largest component of a change of the state. One that is far out is measured against its distance from the centre. */
    double norm(double[] change, double[] point) {
        double most = 0;
        for (int i = 0; i < plant.problem().dimension(); i++) {
            Axis axis = plant.problem().states().get(i);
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
        double ending = Math.max(plant.termination().timeLeft(point), LAST_SHARE * longest);
        return fineness * Math.min(Math.min(moving, ending), 1 / stiffness);
    }

    static double beforeTarget(Crossing.Approach approach) {
        return Math.min(
                approach.gap() / Math.max(0, approach.closing()),
                Math.pow(approach.gap() / (DEVIATIONS * approach.spread()), 2));
    }
}
