package pilambda.internal.steady;

import pilambda.internal.numerics.Polynomial;

/**
 * How the best steady state moves with the inputs, as polynomials in those. All is in the {@link Units}, and states and
 * controls are measured from the centres of the ranges and from rest.
 *
 * @param control before it is clipped: beyond a bound, the overshoot plays the part of the multiplier
 * @param root S, row by row. S² is the Riccati matrix P made positive.
 * @param shape the rest of the Riccati solution: log c, where |Se|²/c is near 1 for a typical offset e; then N, with
 *     P = S² − cN; and then the gain K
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
    /** Each squares the error, which starts at a few percent at worst, and one may go to finding the right side of a kink. */
    public static final int MOST_CORRECTIONS = 4;

    public static int shapeSize(int states, int controls) {
        return 1 + states * states + controls * states;
    }

    GoalMap corrected(int steps, double left) {
        return new GoalMap(state, costate, control, cost, root, shape, steps, left, unheld);
    }
}
