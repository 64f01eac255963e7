package pilambda.internal.tracing;

import ai.djl.engine.EngineException;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.internal.NDArrayEx;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Words;
import pilambda.internal.value.BlockGraph;

/**
 * Traces a block on a batch of one row. Only what depends on that row is recorded. All else, such as any function of the
 * parameters alone, is computed by PyTorch and enters the graph as a constant.
 */
public final class Tracer {
    private Tracer() {}

    /** A manager whose arrays can take part in a trace. A block to be traced is initialised with one. */
    public static NDManager watching(NDManager manager) {
        return StandIn.proxy(NDManager.class, manager, new StandIn.Entries());
    }

    /** An array as such a manager would have made it. */
    public static NDArray watching(NDArray array) {
        return StandIn.array(array, null);
    }

    /** The real array behind one of such a manager's. Any other is returned as it is. */
    public static NDArray plain(NDArray array) {
        StandIn handler = StandIn.of(array);
        return handler == null ? array : handler.array();
    }

    /**
     * The graph of a function from (1, features) to one number. The caller must check it against the function.
     *
     * @param row any input
     * @throws Untraceable if there is none
     */
    public static BlockGraph trace(UnaryOperator<NDArray> function, NDArray row) {
        Expr input = Expr.input((int) row.size());
        Expr output;
        try {
            output = StandIn.graph(function.apply(StandIn.array(row, input)));
        } catch (ClassCastException | EngineException | IllegalArgumentException e) {
            throw new Untraceable("it fails when traced on a single row (" + Words.rootCause(e) + ")");
        }
        if (output == null) {
            throw new Untraceable("its output does not come from its input by operations on arrays");
        }
        List<Expr> nodes = Graphs.order(List.of(output));
        if (nodes.size() > Limits.TRACE_TERMS
                || nodes.stream()
                                .flatMap(node -> node.args().stream())
                                .mapToLong(Expr::size)
                                .sum()
                        > Limits.TRACE_CELLS) {
            throw new Untraceable("its graph would be too large, with " + nodes.size() + " operations");
        }
        return new BlockGraph(input, output);
    }

    /** Makes the proxies' classes, which takes a moment that a caller may want to spend early. */
    public static void warmUp() {
        Stream.of(NDManager.class, NDArray.class, NDArrayEx.class)
                .forEach(type -> StandIn.proxy(type, type, new StandIn.Entries()));
        Arithmetic.rule("");
    }
}
