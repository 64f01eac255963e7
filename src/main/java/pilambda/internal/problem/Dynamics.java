package pilambda.internal.problem;

import java.util.function.UnaryOperator;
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

    /** One classical Runge-Kutta step, as a graph. */
    public static Expr rungeKutta(UnaryOperator<Expr> rate, Expr x, Expr step) {
        Expr a = rate.apply(x);
        Expr b = rate.apply(x.plus(a.times(step.times(0.5))));
        Expr c = rate.apply(x.plus(b.times(step.times(0.5))));
        return x.plus(a.plus(b.plus(c).times(2))
                .plus(rate.apply(x.plus(c.times(step))))
                .times(step.times(1.0 / 6)));
    }
}
