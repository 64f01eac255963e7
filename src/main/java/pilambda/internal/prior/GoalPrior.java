package pilambda.internal.prior;

import java.util.function.Predicate;
import pilambda.internal.formula.Expr;
import pilambda.internal.value.Architecture;
import pilambda.internal.value.ValueAnsatz;

/**
 * The prior where the optimum settles at a goal: the value's Taylor polynomial there, plus the network times a
 * {@link Gate} that is 0 at the goal.
 *
 * @param riccati whether there is a Riccati solution, and it may be used
 * @param pinned the architectures for which {@link #isPinned} holds
 */
record GoalPrior(LocalValue local, boolean riccati, Predicate<Architecture> pinned) implements ValuePrior {
    @Override
    public Expr firstValue() {
        return local.polynomial(riccati);
    }

    @Override
    public ValueAnsatz ansatz(Architecture architecture, Expr scale, Expr offset) {
        if (!riccati || architecture.form() == Architecture.Form.PLAIN) {
            return new ValueAnsatz(isPinned(architecture) ? local.polynomial(false) : offset, scale);
        }
        Expr quadratic = local.polynomial(true);
        Expr gate = local.gate();
        if (architecture.form() == Architecture.Form.ANCHORED) {
            return new ValueAnsatz(quadratic, scale.times(Gate.cubic(gate)));
        }
        // The positive form multiplies the term of order 2 by a positive output.
        Expr secondOrder = quadratic.minus(local.polynomial(false));
        return new ValueAnsatz(quadratic.minus(secondOrder.times(gate)), secondOrder.times(gate));
    }

    @Override
    public boolean isPinned(Architecture architecture) {
        return pinned.test(architecture);
    }
}
