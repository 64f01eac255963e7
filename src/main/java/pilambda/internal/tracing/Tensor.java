package pilambda.internal.tracing;

import java.util.Arrays;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;

/** An array of any shape, whose entries in row-major order are the components of one graph. */
record Tensor(Expr entries, int[] shape) {
    static Tensor scalar(double value) {
        return new Tensor(Expr.constant(value), new int[0]);
    }

    int rank() {
        return shape.length;
    }

    Tensor map(UnaryOperator<Expr> function) {
        return new Tensor(function.apply(entries), shape);
    }

    /** An operation entry by entry, with broadcasting. */
    Tensor with(Tensor other, BinaryOperator<Expr> function) {
        return combine(List.of(this, other), both -> function.apply(both.get(0), both.get(1)));
    }

    static Tensor combine(List<Tensor> operands, Function<List<Expr>, Expr> function) {
        int rank = operands.stream().mapToInt(Tensor::rank).max().orElseThrow();
        int[] shape = IntStream.range(0, rank)
                .map(axis -> operands.stream()
                        .mapToInt(one -> one.length(axis - rank))
                        .max()
                        .orElseThrow())
                .toArray();
        return new Tensor(
                function.apply(operands.stream()
                                .map(one -> one.broadcast(shape))
                                .toList())
                        .spread(size(shape)),
                shape);
    }

    private static int size(int[] shape) {
        return Arrays.stream(shape).reduce(1, Math::multiplyExact);
    }

    /** The length of an axis counted back from −1, which is 1 beyond the rank. */
    private int length(int fromEnd) {
        return rank() + fromEnd < 0 ? 1 : shape[rank() + fromEnd];
    }

    /** A single entry is left as it is, since graphs broadcast that themselves. */
    private Expr broadcast(int[] wider) {
        if (entries.size() == 1 || entries.size() == size(wider)) {
            return entries;
        }
        int[] strides = new int[wider.length];
        for (int axis = 0; axis < rank(); axis++) {
            strides[wider.length - rank() + axis] = shape[axis] == 1 ? 0 : stride(axis);
        }
        return entries.gather(positions(wider, strides));
    }

    private int stride(int axis) {
        return size(Arrays.copyOfRange(shape, axis + 1, rank()));
    }

    /** Where each entry of a view with these lengths and strides lies. */
    private static int[] positions(int[] lengths, int[] strides) {
        int[] positions = new int[size(lengths)];
        for (int k = 0; k < positions.length; k++) {
            int rest = k;
            for (int axis = lengths.length - 1; axis >= 0; axis--) {
                positions[k] += rest % lengths[axis] * strides[axis];
                rest /= lengths[axis];
            }
        }
        return positions;
    }

    /** The positions that some axes reach, with all the others at 0. */
    private int[] span(IntPredicate axes) {
        int[] chosen = IntStream.range(0, rank()).filter(axes).toArray();
        return positions(
                Arrays.stream(chosen).map(axis -> shape[axis]).toArray(),
                Arrays.stream(chosen).map(this::stride).toArray());
    }

    private Expr shifted(int[] positions, int by) {
        return entries.gather(Arrays.stream(positions).map(at -> at + by).toArray());
    }

    /**
     * Folds some axes, and leaves them with length 1.
     *
     * @param axes none stands for all, and negative ones count from the end
     */
    Tensor reduce(int[] axes, Op op) {
        IntPredicate folded =
                axis -> axes.length == 0 || Arrays.stream(axes).anyMatch(one -> Math.floorMod(one, rank()) == axis);
        int[] within = span(folded);
        int[] across = span(folded.negate());
        boolean sumsRuns = op == Op.ADD && within[within.length - 1] == within.length - 1;
        Expr result = sumsRuns
                ? Expr.concat(Arrays.stream(across)
                        .mapToObj(start -> shifted(within, start).sum())
                        .toList())
                : Arrays.stream(within)
                        .mapToObj(offset -> shifted(across, offset))
                        .reduce((a, b) -> Expr.of(op, a, b))
                        .orElseThrow();
        return new Tensor(
                result,
                IntStream.range(0, rank())
                        .map(axis -> folded.test(axis) ? 1 : shape[axis])
                        .toArray());
    }

    Tensor mean(int[] axes) {
        Tensor sum = reduce(axes, Op.ADD);
        return sum.map(total -> total.times((double) total.size() / entries.size()));
    }

    /** A new axis of length 1, at this place from the end. */
    private Tensor expanded(int fromEnd) {
        int at = rank() + 1 + fromEnd;
        return new Tensor(
                entries,
                IntStream.rangeClosed(0, rank())
                        .map(axis -> axis == at ? 1 : shape[axis < at ? axis : axis - 1])
                        .toArray());
    }

    /** A function of each vector along the last axis. */
    Tensor eachRow(UnaryOperator<Expr> function) {
        int length = length(-1);
        List<Expr> rows = IntStream.range(0, entries.size() / length)
                .mapToObj(row -> function.apply(entries.slice(row * length, length)))
                .toList();
        int[] result = shape.clone();
        result[rank() - 1] = rows.get(0).size();
        return new Tensor(Expr.concat(rows), result);
    }

    /** This constant as a matrix of the graph. */
    Expr matrix() {
        return Expr.matrix(length(-2), length(-1), entries.data());
    }

    /** Whether this is a constant of which only the last two axes count. */
    boolean isMatrix() {
        return entries.isConstant() && rank() >= 2 && entries.size() == length(-2) * length(-1);
    }

    /** NumPy's {@code matmul}. The result has the right entries in the right order, and may have more axes of length 1. */
    Tensor matMul(Tensor other) {
        Tensor left = rank() == 1 ? expanded(-2) : this;
        Tensor right = other.rank() == 1 ? other.expanded(-1) : other;
        if (right.isMatrix()) {
            return left.eachRow(right.matrix()::transposedProduct);
        }
        if (left.isMatrix() && right.entries.size() == right.length(-2)) {
            return new Tensor(left.matrix().product(right.entries), new int[] {left.length(-2)});
        }
        return left.expanded(-1).with(right.expanded(-3), Expr::times).reduce(new int[] {-2}, Op.ADD);
    }
}
