package pilambda.internal.training;

import pilambda.internal.evaluation.Comparison;
import pilambda.internal.evaluation.Score;

/**
 * How far a run has converged. When progress stalls, the level rises: more trajectories and steps at a lower rate. When a
 * whole level brings next to nothing, the run is over.
 *
 * @param damping the β of the labels
 * @param stalled iterations since the last clear progress
 * @param mark the merit at that progress
 * @param levelMark the best merit when this level began
 */
public record ConvergenceState(
        int level, double damping, int stalled, double mark, double levelMark, boolean finished) {
    /** By this level an iteration does five times the first work at an eighth of the rate, and the network is the limit. */
    private static final int LAST_LEVEL = 4;

    /** Progress is clear if the merit falls by this share of the value error, which measures what is left to gain. */
    private static final double CLEAR_PROGRESS = 0.04;

    /** As a share of the costs' spread, a change that is mere rounding. */
    private static final double ROUNDING = 1e-11;

    /** Iterations without progress that end a level. A damped run moves in short steps, above all at first. */
    private static final int PATIENCE = 2;

    private static final int DAMPED_PATIENCE = 3;
    private static final int FIRST_DAMPED_PATIENCE = 6;

    /** The cost's excess is of second order in the value error. At this error, relative to the spread, none is left. */
    private static final double ACCURATE = 3e-3;

    /** With this error, a run may end from the given level on, if the level gained less than the given share of the spread. */
    private static final double ADEQUATE = 0.03;

    private static final int ADEQUATE_LEVEL = 2;
    private static final double FRUITLESS = 0.01;

    /** About how many iterations a level takes, for the progress bar. */
    private static final double LEVEL_LENGTH = 10;

    static ConvergenceState first(double damping) {
        return new ConvergenceState(0, damping, 0, Double.MAX_VALUE, Double.MAX_VALUE, false);
    }

    /** The state after an iteration, given the best score so far. */
    ConvergenceState after(Score best, Comparison comparison) {
        double merit = comparison.merit(best);
        if (merit < mark - (CLEAR_PROGRESS * best.valueError() + ROUNDING * best.size())) {
            return new ConvergenceState(level, damping, 0, merit, levelMark, false);
        }
        if (stalled + 1 < patience()) {
            return new ConvergenceState(level, damping, stalled + 1, mark, levelMark, false);
        }
        return new ConvergenceState(
                Math.min(level + 1, LAST_LEVEL),
                damping,
                0,
                merit,
                merit,
                level >= LAST_LEVEL || isGoodEnough(best, levelMark - merit));
    }

    private int patience() {
        if (damping == 0) {
            return PATIENCE;
        }
        return level == 0 ? FIRST_DAMPED_PATIENCE : DAMPED_PATIENCE;
    }

    private boolean isGoodEnough(Score best, double gain) {
        boolean adequate =
                level >= ADEQUATE_LEVEL && best.valueError() < ADEQUATE * best.size() && gain < FRUITLESS * best.size();
        return best.stabilised() == 1 && (best.valueError() < ACCURATE * best.size() || adequate);
    }

    /** Whether damped values are still on their way to the policy's own, so that earlier labels are out of date. */
    boolean isInTransit() {
        return damping > 0 && level == 0 && stalled < PATIENCE;
    }

    ConvergenceState withDamping(double rate) {
        return new ConvergenceState(level, rate, stalled, mark, levelMark, finished);
    }

    /** A rough guess at how much of the run is done. */
    public double share(int iteration) {
        return (level + iteration / (iteration + LEVEL_LENGTH)) / (LAST_LEVEL + 1);
    }
}
