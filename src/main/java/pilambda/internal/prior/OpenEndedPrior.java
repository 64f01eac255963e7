package pilambda.internal.prior;

import java.util.function.Predicate;
import pilambda.internal.formula.Expr;
import pilambda.internal.value.Architecture;
import pilambda.internal.value.ValueAnsatz;

/**
 * The prior where trajectories end at a target, or never. Little is known, so the network gives the whole value. Only
 * under noise, which keeps the state moving about a steady state, is the Riccati solution there worth building on.
 *
 * @param riccati whether a Riccati solution gives the first value
 * @param anchored whether that solution also stays in the value, with the network added to it
 * @param pinned the architectures for which {@link #isPinned} holds
 */
record OpenEndedPrior(LocalValue local, boolean riccati, boolean anchored, Predicate<Architecture> pinned)
        implements ValuePrior {
    @Override
    public Expr firstValue() {
        return riccati ? local.polynomial(true) : Expr.ZERO;
    }

    @Override
    public ValueAnsatz ansatz(Architecture architecture, Expr scale, Expr offset) {
        if (anchored && architecture.form() == Architecture.Form.ANCHORED) {
            return new ValueAnsatz(local.polynomial(true), scale);
        }
        return new ValueAnsatz(isPinned(architecture) ? local.polynomial(false) : offset, scale);
    }

    @Override
    public boolean isPinned(Architecture architecture) {
        return pinned.test(architecture);
    }
}
