package pilambda.internal.riccati;

import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;

/**
 * The generalised Riccati equation at a steady state. Noise adds {@link LocalNoise#price} to the weights, so P is the fixed
 * point of the plain equation with those. The iteration rises to it if the loop can be made stable in the mean square, and
 * otherwise without bound (Damm, <i>Rational Matrix Equations in Stochastic Control</i>). Everything is scaled.
 *
 * @param matrix P
 * @param slope what the value's gradient gains at the steady state
 * @param level what the running cost gains there
 */
record NoisyRiccati(SimpleMatrix matrix, double[] slope, double level) {
    /**
     * The most rounds of the iteration. If the noise uses up a share s of the stability margin, each round multiplies
     * the error by about s. So 600 rounds converge for s up to 0.96.
     */
    private static final int ROUNDS = 600;

    private static final double CONVERGED = 1e-10;

    /**
     * A solution of the plain equation.
     *
     * @param gain K in the control −Ke
     */
    record Plain(SimpleMatrix matrix, SimpleMatrix gain) {}

    /**
     * Null if there is no solution.
     *
     * @param jacobian of the dynamics, in the state and the control
     * @param solver solves the plain equation for any weights
     * @param price {@link LocalNoise#price} for any P
     */
    static @Nullable NoisyRiccati solve(
            SimpleMatrix jacobian,
            SimpleMatrix weights,
            double discount,
            Plain start,
            Function<SimpleMatrix, @Nullable Plain> solver,
            UnaryOperator<SimpleMatrix> price) {
        int n = weights.getNumRows();
        Plain known = start;
        for (int round = 0; round < ROUNDS; round++) {
            SimpleMatrix added = price.apply(known.matrix());
            SimpleMatrix raised = weights.plus(added.extractMatrix(0, n, 0, n));
            Plain next = raised.isIdentical(weights, 0) ? known : solver.apply(raised);
            if (next == null) {
                return null;
            }
            if (next.matrix().minus(known.matrix()).normF()
                    <= CONVERGED * next.matrix().normF()) {
                return affine(jacobian, raised, added, discount, next);
            }
            known = next;
        }
        return null;
    }

    /**
     * Adds the value's linear and constant terms. If σ = σ₀ + σ₁e with both parts nonzero, σᵀPσ has a term that is
     * linear in the offset e, and that changes the value's gradient at the steady state.
     */
    private static NoisyRiccati affine(
            SimpleMatrix jacobian, SimpleMatrix weights, SimpleMatrix added, double discount, Plain solution) {
        int d = jacobian.getNumRows();
        int n = weights.getNumRows();
        SimpleMatrix closing =
                SimpleMatrix.identity(d).concatRows(solution.gain().negative());
        SimpleMatrix tilt = added.extractMatrix(0, n, n, n + 1).scale(2);
        SimpleMatrix slope = tilt.normF() == 0
                ? new SimpleMatrix(d, 1)
                : SimpleMatrix.identity(d)
                        .scale(discount)
                        .minus(jacobian.mult(closing).transpose())
                        .pseudoInverse()
                        .mult(closing.transpose().mult(tilt));
        SimpleMatrix pull = jacobian.cols(d, n).transpose().mult(slope).plus(tilt.rows(d, n));
        double saved = pull.dot(weights.extractMatrix(d, n, d, n).solve(pull)) / 4;
        return new NoisyRiccati(solution.matrix(), slope.getDDRM().getData(), added.get(n, n) - saved);
    }
}
