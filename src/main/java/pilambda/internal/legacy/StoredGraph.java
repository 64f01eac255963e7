package pilambda.internal.legacy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Limits;
import pilambda.internal.store.Stored;

/**
 * A {@link BlockGraph} as a file holds it: each node after its arguments, and the output last.
 *
 * @param inputs how many features the block takes
 */
record StoredGraph(int inputs, List<Step> steps) {
    /**
     * One node.
     *
     * @param of the positions of its arguments
     * @param numbers a constant's rows and columns, or where a slice starts and how long it is
     */
    public record Step(
            Op op,
            int[] of,
            @Stored.Omissible int @Nullable [] numbers,
            @Stored.Omissible Stored.@Nullable Packed values) {}

    /** The graph, after checking that it is one, of this many features. */
    BlockGraph graph(int features) {
        require(inputs == features && !steps.isEmpty());
        Expr input = Expr.input(inputs);
        List<Expr> nodes = new ArrayList<>();
        long cells = 0;
        for (Step step : steps) {
            require(Arrays.stream(step.of()).allMatch(at -> at >= 0 && at < nodes.size()));
            List<Expr> args = Arrays.stream(step.of()).mapToObj(nodes::get).toList();
            cells += args.stream().mapToLong(Expr::size).sum();
            require(cells <= Limits.TRACE_CELLS);
            nodes.add(node(step, args, input));
        }
        Expr output = nodes.get(nodes.size() - 1);
        require(output.size() == 1 && !output.isMatrix());
        return new BlockGraph(input, output);
    }

    private static Expr node(Step step, List<Expr> args, Expr input) {
        Op op = step.op();
        boolean product = op == Op.PRODUCT || op == Op.TRANSPOSED_PRODUCT;
        require(op.takes(args.size()) && args.stream().skip(product ? 1 : 0).noneMatch(Expr::isMatrix));
        return switch (op) {
            case INPUT -> input;
            case CONSTANT -> constant(step);
            case SUM -> args.get(0).sum();
            case CONCAT -> Expr.concat(args);
            case SLICE -> slice(step, args.get(0));
            case PRODUCT, TRANSPOSED_PRODUCT -> product(op, args.get(0), args.get(1));
            default -> {
                require(op.isElementwise()
                        && args.stream()
                                        .mapToInt(Expr::size)
                                        .filter(size -> size > 1)
                                        .distinct()
                                        .count()
                                <= 1);
                yield Expr.of(op, args.toArray(Expr[]::new));
            }
        };
    }

    private static Expr constant(Step step) {
        int[] shape = pair(step);
        double[] values = step.values() == null ? new double[0] : step.values().values();
        require(shape[0] > 0 && (long) shape[0] * Math.max(1, shape[1]) == values.length);
        return Expr.matrix(shape[0], shape[1], values);
    }

    private static Expr slice(Step step, Expr whole) {
        int[] range = pair(step);
        require(range[1] > 0 && range[0] <= whole.size() - range[1]);
        return whole.slice(range[0], range[1]);
    }

    private static Expr product(Op op, Expr matrix, Expr vector) {
        require(matrix.isMatrix() && vector.size() == (op == Op.PRODUCT ? matrix.columns() : matrix.rows()));
        return op == Op.PRODUCT ? matrix.product(vector) : matrix.transposedProduct(vector);
    }

    private static int[] pair(Step step) {
        int[] numbers = step.numbers() == null ? new int[0] : step.numbers();
        require(numbers.length == 2 && numbers[0] >= 0 && numbers[1] >= 0);
        return numbers;
    }

    private static void require(boolean condition) {
        if (!condition) {
            throw new InputException("graphs", "is not the graph of a block for this problem");
        }
    }
}
