package pilambda.internal.law;

import java.util.ArrayList;
import java.util.List;
import pilambda.internal.formula.Expr;
import pilambda.internal.numerics.Vectors;

/** Gauss-Jordan elimination written out as a graph, for small positive-definite systems. */
final class Elimination {
    private Elimination() {}

    /** Solves for the components where {@code free} is 1. The others, where it is 0, come out as 0. */
    static Expr solve(List<Expr> matrix, Expr right, Expr free) {
        int size = right.size();
        List<Expr> rows = new ArrayList<>();
        for (int i = 0; i < size; i++) {
            Expr row = Expr.concat(matrix.get(i).times(free), right.component(i));
            rows.add(free.component(i).ifPositive(row, Expr.constant(Vectors.moved(new double[size + 1], i, 1))));
        }
        for (int i = 0; i < size; i++) {
            // A singular matrix is flat along some direction; a zero pivot then leaves that component at 0.
            Expr pivot = rows.get(i).component(i);
            Expr scaled = pivot.abs().ifPositive(rows.get(i).divide(pivot), Expr.ZERO);
            for (int k = 0; k < size; k++) {
                rows.set(
                        k,
                        k == i
                                ? scaled
                                : rows.get(k).minus(scaled.times(rows.get(k).component(i))));
            }
        }
        return Expr.concat(rows.stream().map(row -> row.component(size)).toList());
    }
}
