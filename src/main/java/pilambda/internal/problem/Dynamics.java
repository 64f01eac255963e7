package pilambda.internal.problem;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;

/**
 * How the state evolves: dx = g dt + σ dW.
 *
 * @param rate g, as a graph of the point and the control
 */
public record Dynamics(PointLayout layout, Expr rate, Noise noise) {
    /** The rate of change of a whole point. */
    public Expr flow() {
        return layout.rate(rate);
    }

    /** σ·dW for a whole point. */
    public Expr shock() {
        int others = layout.size() - layout.dimension();
        return others == 0 ? noise.shock() : Expr.concat(noise.shock(), Expr.filled(others, 0));
    }

    /**
     * The rate at which a function changes along the motion, g·λ, given its gradient λ. With control-dependent noise
     * the argument also holds rows of the Hessian, as in {@link Problem#costate}. The part of Itô's term ½ tr(σσᵀ∇²Φ)
     * that depends on the control is then added.
     */
    public Expr generator(Expr costate) {
        int size = layout.size();
        if (costate.size() == size) {
            return flow().dot(costate);
        }
        List<Expr> rows = IntStream.range(1, costate.size() / size)
                .mapToObj(k -> costate.slice(k * size, layout.dimension()))
                .toList();
        return flow().dot(costate.slice(0, size)).plus(noise.controlledTerm(rows));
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
