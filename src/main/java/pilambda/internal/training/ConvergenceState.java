package pilambda.internal.training;

import pilambda.internal.evaluation.Comparison;
import pilambda.internal.evaluation.Score;

/**
 * How far a run has converged. A run goes through levels, from 0 on. When progress stalls, the level rises, which
 * brings more trajectories and more optimiser steps at a lower learning rate. The run is over when progress stalls at
 * the last level, or sooner if the value is accurate enough.
 *
 * <p>The merit is that of {@link Comparison}, and the spread of the costs is {@link Score#size}.
 *
 * @param damping the β of the labels
 * @param stalled the number of iterations since the last clear progress
 * @param mark the best merit at the last clear progress or change of level
 * @param levelMark the best merit when this level began
 */
public record ConvergenceState(
        int level, double damping, int stalled, double mark, double levelMark, boolean finished) {
    /**
     * The highest level. There an iteration does 1.5⁴ ≈ 5 times the standard work at 0.6⁴ ≈ 1/8 of the learning rate,
     * and what limits the accuracy is the network itself.
     */
    private static final int LAST_LEVEL = 4;

    /** Progress is clear if the merit falls by this share of the value error, which measures what is left to gain. */
    private static final double CLEAR_PROGRESS = 0.04;

    /**
     * Clear progress must also exceed this share of the costs' spread. Otherwise rounding would pass for progress once
     * the value is exact.
     */
    private static final double ROUNDING = 1e-11;

    /** Without damping, a level ends after this many iterations in a row with no clear progress. */
    private static final int PATIENCE = 2;

    /** The same with damping or optimal trajectories. It is more, since such a run moves in shorter steps. */
    private static final int DAMPED_PATIENCE = 3;

    /** The same with damping at level 0, where the values need several iterations to catch up with the policy. */
    private static final int FIRST_DAMPED_PATIENCE = 6;

    /**
     * A run ends with its level if all starts are stabilised and the value error is below this share of the costs'
     * spread. The cost above the optimum is of second order in the value error, so next to nothing is left to gain.
     */
    private static final double ACCURATE = 3e-3;

    /**
     * A run may also end with a value error of up to this share of the spread, if more work has stopped paying. It must
     * have reached {@link #ADEQUATE_LEVEL}, and its latest level must have been {@link #FRUITLESS}.
     */
    private static final double ADEQUATE = 0.03;

    /** The first level at whose end an adequate value error is accepted. By then the work has been raised twice. */
    private static final int ADEQUATE_LEVEL = 2;

    /** A level was fruitless if it lowered the best merit by less than this share of the spread. */
    private static final double FRUITLESS = 0.01;

    /** A run that the optimiser corrects has no better route left to find. It ends with any later level that gains less than this share. If
     * starts are still lost, it tries one level more. */
    private static final double SPENT = 2e-3;

    /** That does not hold while the value error is above this share of the spread, since scores then vary too much to show a gain. */
    private static final double ROUGH = 0.1;

    /** About how many iterations a level takes, for the progress bar. */
    private static final double LEVEL_LENGTH = 10;

    static ConvergenceState first(double damping) {
        return new ConvergenceState(0, damping, 0, Double.MAX_VALUE, Double.MAX_VALUE, false);
    }

    /** The state after an iteration, given the best score so far.
     *
     * @param seeded whether the run began from optimal trajectories
     * @param noisy whether the labels are random. More of them then sharpen the law where it is steep, which no score shows.
     */
    ConvergenceState after(Score best, Comparison comparison, boolean seeded, boolean noisy) {
        double merit = comparison.merit(best);
        if (merit < mark - (CLEAR_PROGRESS * best.valueError() + ROUNDING * best.size())) {
            return new ConvergenceState(level, damping, 0, merit, levelMark, false);
        }
        if (stalled + 1 < patience(seeded)) {
            return new ConvergenceState(level, damping, stalled + 1, mark, levelMark, false);
        }
        return new ConvergenceState(
                Math.min(level + 1, LAST_LEVEL),
                damping,
                0,
                merit,
                merit,
                level >= LAST_LEVEL
                        || (seeded && isSpent(best, levelMark - merit))
                        || (isGoodEnough(best, levelMark - merit) && (!noisy || level >= ADEQUATE_LEVEL)));
    }

    private int patience(boolean seeded) {
        if (damping == 0 && !seeded) {
            return PATIENCE;
        }
        return level == 0 && damping > 0 ? FIRST_DAMPED_PATIENCE : DAMPED_PATIENCE;
    }

    private boolean isSpent(Score best, double gain) {
        return level > (best.stabilised() == 1 ? 0 : 1)
                && gain < SPENT * best.size()
                && best.valueError() < ROUGH * best.size();
    }

    private boolean isGoodEnough(Score best, double gain) {
        boolean adequate =
                level >= ADEQUATE_LEVEL && best.valueError() < ADEQUATE * best.size() && gain < FRUITLESS * best.size();
        return best.stabilised() == 1 && (best.valueError() < ACCURATE * best.size() || adequate);
    }

    ConvergenceState ended() {
        return new ConvergenceState(level, damping, stalled, mark, levelMark, true);
    }

    ConvergenceState withDamping(double rate) {
        return new ConvergenceState(level, rate, stalled, mark, levelMark, finished);
    }

    /** A rough guess at how much of the run is done. */
    public double share(int iteration) {
        return (level + iteration / (iteration + LEVEL_LENGTH)) / (LAST_LEVEL + 1);
    }
}
