package pilambda.internal.steady;

import pilambda.internal.numerics.Polynomial;

/**
 * How the best steady state moves with the inputs, as polynomials in the inputs. Everything is scaled by the problem's
 * {@link pilambda.internal.survey.Units}. States are measured from the centres of their ranges, and controls from their
 * resting values.
 *
 * @param control before it is clipped: beyond a bound, the overshoot plays the part of the multiplier
 * @param root S, row by row. S² is the Riccati matrix P with its eigenvalues replaced by their magnitudes.
 * @param shape the rest of the Riccati solution: log c, where |Se|²/c is near 1 for a typical offset e; then N, with P
 *     = S² − cN; and then the gain K
 * @param corrections the Newton steps that follow the first four polynomials, where those are not exact
 * @param error the largest error that was left in a steady state, as a share of the ranges
 * @param unheld a warning about inputs that the controls cannot hold; empty if there are none
 */
public record GoalMap(
        Polynomial state,
        Polynomial costate,
        Polynomial control,
        Polynomial cost,
        Polynomial root,
        Polynomial shape,
        int corrections,
        double error,
        String unheld) {
    /**
     * The most Newton steps. The polynomials are off by a few percent at worst, and each step squares the error, so
     * three suffice. One more may be spent on reaching the correct side of a kink.
     */
    public static final int MOST_CORRECTIONS = 4;

    public static int shapeSize(int states, int controls) {
        return 1 + states * states + controls * states;
    }

    GoalMap corrected(int steps, double left) {
        return new GoalMap(state, costate, control, cost, root, shape, steps, left, unheld);
    }
}
