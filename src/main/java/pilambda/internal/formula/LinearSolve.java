package pilambda.internal.formula;

import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.input.Limits;

/**
 * The y with My = b, or with Mᵀy = b, as one node of the graph. Its arguments are the entries of M, row by row, and b.
 *
 * <p>Written out, an elimination of n rows has about 8n² nodes, and each derivative multiplies that. As one node it is
 * differentiated by a rule that needs only another solve. Exports have no such node, so they get it {@link #writtenOut}.
 */
record LinearSolve(int size, boolean transposed) implements External {
    /** Up to this many rows, as in a robot arm's mass matrix, an elimination that is written out is small and runs fast. */
    private static final int MOST_WRITTEN_OUT = 8;

    /** Room for the largest matrix, so that a kernel allocates nothing as it runs. */
    private static final ThreadLocal<double[][]> WORKSPACE =
            ThreadLocal.withInitial(() -> new double[Limits.FORMULA_MATRIX][Limits.FORMULA_MATRIX]);

    /** The y with My = b, in the form that suits the size of M. */
    static Expr solution(Matrix matrix, Expr right) {
        return matrix.rows() <= MOST_WRITTEN_OUT
                ? matrix.solve(right)
                : new LinearSolve(matrix.rows(), false).of(matrix.entries(), right);
    }

    /** The node for these arguments, or a constant if they decide the result. */
    Expr of(Expr entries, Expr right) {
        if (right.is(0)) {
            return right;
        }
        if (entries.isConstant() && right.isConstant()) {
            double[] result = new double[size];
            apply(new double[][] {entries.data(), right.data()}, result);
            return Expr.constant(result);
        }
        return Expr.external(this, size, List.of(entries, right));
    }

    /** The same solution from elementary operations. */
    Expr writtenOut(Expr entries, Expr right) {
        Matrix matrix = new Matrix(entries, size, size);
        return (transposed ? matrix.transposed() : matrix).solve(right);
    }

    /** The adjoint of one argument of a node. For My = b, that of b is the w with Mᵀw = ȳ, and that of M is −wyᵀ. */
    Expr pullBack(Expr node, int which, Expr adjoint) {
        Expr dual = new LinearSolve(size, !transposed).of(node.arg(0), adjoint);
        if (which == 1) {
            return dual;
        }
        Expr column = (transposed ? node : dual).negate();
        Expr row = transposed ? dual : node;
        return Expr.concat(IntStream.range(0, size)
                .mapToObj(i -> row.times(column.component(i)))
                .toList());
    }

    /** Gaussian elimination with row pivoting. A singular matrix gives numbers that are not finite. */
    @Override
    public void apply(double[][] arguments, double[] result) {
        double[][] rows = WORKSPACE.get();
        for (int i = 0; i < size; i++) {
            for (int j = 0; j < size; j++) {
                rows[i][j] = arguments[0][transposed ? j * size + i : i * size + j];
            }
        }
        System.arraycopy(arguments[1], 0, result, 0, size);
        for (int i = 0; i < size; i++) {
            pivot(rows, result, i);
            eliminate(rows, result, i);
        }
        for (int i = size - 1; i >= 0; i--) {
            for (int j = i + 1; j < size; j++) {
                result[i] -= rows[i][j] * result[j];
            }
            result[i] /= rows[i][i];
        }
    }

    /** Swaps row i with the one, at or below it, that has the largest entry in column i. */
    private void pivot(double[][] rows, double[] sides, int i) {
        int best = i;
        for (int k = i + 1; k < size; k++) {
            best = Math.abs(rows[k][i]) > Math.abs(rows[best][i]) ? k : best;
        }
        double[] row = rows[best];
        rows[best] = rows[i];
        rows[i] = row;
        double side = sides[best];
        sides[best] = sides[i];
        sides[i] = side;
    }

    /** Removes column i from the rows below row i. */
    private void eliminate(double[][] rows, double[] sides, int i) {
        double[] pivot = rows[i];
        for (int k = i + 1; k < size; k++) {
            double[] row = rows[k];
            double factor = row[i] / pivot[i];
            for (int j = i + 1; j < size; j++) {
                row[j] -= factor * pivot[j];
            }
            sides[k] -= factor * sides[i];
        }
    }
}
