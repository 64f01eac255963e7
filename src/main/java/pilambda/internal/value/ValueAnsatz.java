package pilambda.internal.value;

import java.util.Map;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;

/**
 * The value as Φ = base + gain·N, where N is the network's output. All parts are graphs of the point. The gain vanishes
 * wherever the base is exact: to third order at an equilibrium, and at a finite horizon.
 *
 * @param level a part of the value that does not depend on the state, such as a nominal trajectory's cost to go. It
 *     does not affect the control, so it is left out of the size that errors are measured against.
 * @param size the expected magnitude of the value at a point, as a multiple of its typical one
 */
public record ValueAnsatz(Expr base, Expr gain, Expr level, Expr size) {
    public ValueAnsatz(Expr base, Expr gain) {
        this(base, gain, Expr.ZERO, Expr.ONE);
    }

    /** Whether the value spans so many decades that its errors count in proportion to it. */
    public boolean isRelative() {
        return !size.isConstant();
    }

    ValueAnsatz substituted(Map<Expr, Expr> replacements) {
        return new ValueAnsatz(
                Graphs.substitute(base, replacements),
                Graphs.substitute(gain, replacements),
                Graphs.substitute(level, replacements),
                Graphs.substitute(size, replacements));
    }
}
