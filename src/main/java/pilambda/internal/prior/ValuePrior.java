package pilambda.internal.prior;

import pilambda.internal.formula.Expr;
import pilambda.internal.value.Architecture;
import pilambda.internal.value.ValueAnsatz;

/**
 * What is known of the value before training. {@link Priors} chooses the implementation, mainly by how trajectories
 * end.
 */
public interface ValuePrior {
    /** The value that policy iteration starts from, as a graph of the point. */
    Expr firstValue();

    /**
     * How a network's output makes the value.
     *
     * @param scale the size of what the network has to give
     * @param offset the value's level, where nothing else fixes that
     */
    ValueAnsatz ansatz(Architecture architecture, Expr scale, Expr offset);

    /** Whether the network is built to leave the value and its gradient at the steady state as they are. */
    boolean isPinned(Architecture architecture);
}
