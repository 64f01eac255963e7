package pilambda.internal.formula;

import java.util.List;

/**
 * One side of a comparison against the other.
 *
 * @param excess by how much it fails, component by component: negative where it holds with room to spare
 * @param strict whether it fails at 0
 */
public record Inequality(Expr excess, boolean strict) {
    /** The same as smooth inequalities: a limit on an absolute value is one on each side. */
    public List<Expr> smoothParts() {
        if (excess.op() == Op.SUBTRACT && excess.arg(0).op() == Op.ABS) {
            Expr inner = excess.arg(0).arg(0);
            return List.of(inner.minus(excess.arg(1)), inner.negate().minus(excess.arg(1)));
        }
        return List.of(excess);
    }

    /** 1 where it holds, and 0 elsewhere. */
    Expr truth() {
        return strict ? excess.negate().ifPositive(Expr.ONE, Expr.ZERO) : excess.ifPositive(Expr.ZERO, Expr.ONE);
    }
}
