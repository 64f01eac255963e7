package pilambda.internal.value;

import java.util.List;
import pilambda.internal.formula.Expr;

/**
 * All that gives a network's weights their meaning, as graphs: what each block is given, and how the blocks' outputs make the
 * value. It is stored with the weights, so they keep that meaning whatever becomes of the code that built it.
 *
 * @param z the input that stands for the normalised point
 * @param slots one for each block, in the order of the weights
 * @param output N, as a graph of z and the slots' results
 * @param valueScale the input that stands for {@link Normalisation#valueScale}, which training sets from the first labels
 * @param valueOffset the same for {@link Normalisation#valueOffset}
 * @param ansatz graphs of the point and those two inputs
 */
public record NetworkForm(
        Expr z, List<Slot> slots, Expr output, Expr valueScale, Expr valueOffset, ValueAnsatz ansatz, Traits traits) {
    /** What a block is for. */
    public enum Role {
        /** The architecture's own. */
        BODY,
        /** A quadratic form, which learns the Hessian at the goal where there is no Riccati solution. */
        HESSIAN,
        /** As {@link #HESSIAN}, but written as a sum of squares, for {@link Architecture.Form#POSITIVE}. */
        POSITIVE_HESSIAN,
        /** A sum of functions of one linear form each, which is added to the body. Only stored networks have one. */
        ADDITIVE
    }

    /**
     * The place of one block.
     *
     * @param features what it is given, as a graph of z
     * @param result the input that stands for its output
     */
    public record Slot(Role role, Expr features, Expr result) {}

    /**
     * Facts about how the network was built that cannot be read from its graphs.
     *
     * @param riccati whether the prior was allowed to use a Riccati solution
     * @param clocks how many features of the time a quadratic block is given, after the others
     * @param parts names for the prior and the groups of features. Weights go from one problem's network into another's
     *     only if these agree.
     */
    public record Traits(boolean riccati, int clocks, List<String> parts) {}
}
