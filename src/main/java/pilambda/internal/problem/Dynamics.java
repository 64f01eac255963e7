package pilambda.internal.problem;

import pilambda.internal.formula.Expr;

/**
 * How the state evolves: ẋ = g.
 *
 * @param rate g, as a graph of the point and the control
 */
public record Dynamics(PointLayout layout, Expr rate) {
    /** The rate of change of a whole point. */
    public Expr flow() {
        return layout.rate(rate);
    }

    /** The generator: how fast a function changes along the motion, given its gradient λ. It is g·λ. */
    public Expr generator(Expr costate) {
        return flow().dot(costate);
    }
}
