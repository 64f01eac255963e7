package pilambda.internal.evaluation;

import org.jspecify.annotations.Nullable;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/**
 * How far a policy's cost is above the optimum. {@link GapSurvey} measures it.
 *
 * @param gap the mean cost above the optimum, as a share of the optimum's mean magnitude; NaN if no optimal trajectory was found
 * @param starts from how many starts the optimum was found
 * @param worst the one among them that is furthest above it, or null
 * @param error the standard error under noise, and otherwise 0. The starts are then the samples of {@link NoisyGap}.
 */
public record GapEstimate(double gap, int starts, @Nullable Excess worst, double error) {
    /** An estimate says nothing if its standard error is above this, and above half of itself. */
    private static final double SWAMPED = 0.02;

    /** Enough to show a difference of 0.001% between two costs. */
    private static final int COST_DIGITS = 6;

    static final GapEstimate NONE = new GapEstimate(Double.NaN, 0, null, 0);

    /** An estimate under noise in words. */
    public static String describeNoisy(double gap, double error, int samples) {
        return samples == 0
                ? "not estimated, as too few paths could be drawn in the time"
                : error > Math.max(SWAMPED, gap / 2)
                        ? "not known, as the error of its estimate swamps it"
                        : Words.percent(gap) + " ± " + Words.percent(error)
                                + "; an estimate and no bound, from what a better control gains at "
                                + Words.count(samples, "point");
    }

    /** The policy's cost from a start, and the optimum's. */
    public record Excess(double[] start, double cost, double optimum) {
        public String describe(Problem problem) {
            return Axis.assignments(problem.layout().variables(), start) + ": " + costs(problem);
        }

        public String costs(Problem problem) {
            return problem.objective() + " " + Words.number(problem.sign() * cost, COST_DIGITS)
                    + (Double.isNaN(optimum)
                            ? ""
                            : ", where the optimiser finds " + Words.number(problem.sign() * optimum, COST_DIGITS));
        }

        /** The optimum is a local one, and has its own tolerance, so a policy that beats it is taken to be optimal. */
        double saving() {
            return Math.max(0, cost - optimum);
        }
    }
}
