package pilambda.internal.analysis;

import org.jspecify.annotations.Nullable;
import pilambda.internal.problem.Problem;
import pilambda.internal.riccati.TimeVaryingLqr;
import pilambda.internal.steady.MovingGoal;
import pilambda.internal.steady.RestSet;

/**
 * A fresh analysis. Besides the {@link AnalysedProblem}, which a model stores, it holds the local solutions that a new network
 * is built around. At most one of the three is present.
 *
 * @param movingGoal the steady state and its Riccati solution, where those follow the inputs
 * @param restSet the curve or surface of steady states, where the optimum may rest anywhere on one
 * @param tracker the time-varying Riccati solution along a horizon
 * @param boundaryLayer the time before a horizon in which the curvature of the value falls to half that of the terminal cost;
 *     infinite if that is not known
 */
public record Analysis(
        AnalysedProblem analysed,
        @Nullable MovingGoal movingGoal,
        @Nullable RestSet restSet,
        @Nullable TimeVaryingLqr tracker,
        double boundaryLayer) {
    /**
     * A terminal cost is steep if its boundary layer is under this share of the {@linkplain TimeScales time scale}. A
     * mild terminal cost fades as exp(−time left/time scale), so its share is ln 2.
     */
    private static final double STEEP = 0.2;

    public Problem problem() {
        return analysed.problem();
    }

    /** Whether the terminal cost is so steep that it acts as an end condition. */
    public boolean hasSteepEnd() {
        return boundaryLayer < STEEP * analysed.times().time();
    }
}
