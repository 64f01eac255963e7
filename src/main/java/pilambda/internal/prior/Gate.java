package pilambda.internal.prior;

import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;

/** A smooth step from 0 at an equilibrium to 1 away from it. It keeps the network from disturbing the Riccati solution there. */
final class Gate {
    /**
     * The d₀ of {@link #at}: the squared distance at which the gate is ½. Typical starts are at 1, so this is 9% of a
     * typical offset.
     */
    private static final double GATE = 0.008;

    /** Keeps the slope of a root finite at 0, and is still a number in float32. */
    private static final double TINY = 1e-30;

    private Gate() {}

    /** d/(d + d₀) for a squared distance d, which is of second order in the offset. */
    static Expr at(Expr distance) {
        return distance.divide(distance.plus(GATE));
    }

    /** The gate to the power 3/2: of third order in the offset, and twice differentiable at 0. */
    static Expr cubic(Expr gate) {
        return gate.times(gate.abs().plus(TINY).apply(Op.SQRT));
    }
}
