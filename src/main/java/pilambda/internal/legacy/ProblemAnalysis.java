package pilambda.internal.legacy;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What can be learnt about a problem before training. Steady states are those of the reduced state, with any inputs at
 * the centres of their ranges.
 *
 * @param equilibria the best steady state and any that tie with it; none if none was found
 * @param termination how the optimal closed loop ends
 * @param offset the steady running cost of an undiscounted problem, which is taken off so that values are finite
 * @param time the time over which most of the cost arises
 * @param duration long enough for a good controller to settle, or for the discount to leave nothing
 * @param fastest the largest magnitude among the eigenvalues of the linearisations
 * @param decay the largest among their real parts
 */
record ProblemAnalysis(
        List<Equilibrium> equilibria,
        Termination termination,
        double offset,
        double time,
        double duration,
        double fastest,
        double decay) {

    /** The Riccati solution at the best steady state. */
    public @Nullable Lqr lqr() {
        return equilibria.isEmpty() ? null : equilibria.get(0).lqr();
    }
}
