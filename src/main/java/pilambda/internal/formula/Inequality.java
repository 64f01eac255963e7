package pilambda.internal.formula;

/**
 * One side of a comparison against the other.
 *
 * @param excess by how much it fails, component by component: negative where it holds with room to spare
 * @param strict whether it fails at 0
 */
public record Inequality(Expr excess, boolean strict) {
    /** 1 where it holds, and 0 elsewhere. */
    Expr truth() {
        return strict ? excess.negate().ifPositive(Expr.ONE, Expr.ZERO) : excess.ifPositive(Expr.ZERO, Expr.ONE);
    }
}
