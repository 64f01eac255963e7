package pilambda.internal.formula;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A matrix of any formulas. The graph itself knows only constant matrices, so this works row by row.
 *
 * @param entries row by row
 */
public record Matrix(Expr entries, int rows, int columns) {
    public static Matrix ofRows(List<Expr> rows) {
        return new Matrix(Expr.concat(rows), rows.size(), rows.get(0).size());
    }

    public Expr row(int i) {
        return entries.slice(i * columns, columns);
    }

    public Matrix transposed() {
        return new Matrix(
                entries.gather(IntStream.range(0, entries.size())
                        .map(k -> k % rows * columns + k / rows)
                        .toArray()),
                columns,
                rows);
    }

    public Expr times(Expr vector) {
        return entries.isConstant()
                ? Expr.matrix(rows, columns, entries.data()).product(vector)
                : Expr.concat(IntStream.range(0, rows)
                        .mapToObj(i -> row(i).dot(vector))
                        .toList());
    }

    /** The transpose times a vector. */
    public Expr transposedTimes(Expr vector) {
        return entries.isConstant()
                ? Expr.matrix(rows, columns, entries.data()).transposedProduct(vector)
                : IntStream.range(0, rows)
                        .mapToObj(i -> row(i).times(vector.component(i)))
                        .reduce(Expr::plus)
                        .orElseThrow();
    }

    Matrix times(Matrix other) {
        return ofRows(IntStream.range(0, rows)
                .mapToObj(i -> other.transposedTimes(row(i)))
                .toList());
    }

    /**
     * The y with My = b, by Gaussian elimination with row pivoting. The right side is kept apart from the matrix, so that
     * the result is seen to be linear in it.
     */
    public Expr solve(Expr right) {
        Expr[] upper = IntStream.range(0, rows).mapToObj(this::row).toArray(Expr[]::new);
        Expr[] sides = IntStream.range(0, rows).mapToObj(right::component).toArray(Expr[]::new);
        for (int i = 0; i < rows; i++) {
            // From here on, rows i and below hold only columns i and beyond.
            for (int k = i + 1; k < rows; k++) {
                Expr below = upper[k].component(0);
                Expr larger = below.is(0)
                        ? Expr.ZERO
                        : below.abs().minus(upper[i].component(0).abs());
                swap(upper, i, k, larger);
                swap(sides, i, k, larger);
            }
            for (int k = i + 1; k < rows; k++) {
                Expr factor = upper[k].component(0).divide(upper[i].component(0));
                upper[k] = upper[k].slice(1, rows - i - 1)
                        .minus(upper[i].slice(1, rows - i - 1).times(factor));
                sides[k] = sides[k].minus(sides[i].times(factor));
            }
        }
        Deque<Expr> known = new ArrayDeque<>();
        for (int i = rows - 1; i >= 0; i--) {
            Expr rest = known.isEmpty()
                    ? Expr.ZERO
                    : upper[i].slice(1, known.size()).dot(Expr.concat(List.copyOf(known)));
            known.addFirst(sides[i].minus(rest).divide(upper[i].component(0)));
        }
        return Expr.concat(List.copyOf(known));
    }

    private static void swap(Expr[] all, int i, int k, Expr where) {
        Expr first = all[i];
        Expr condition = where.isConstant() ? Expr.constant(where.at(0) > 0 ? 1 : 0) : where;
        all[i] = condition.ifPositive(all[k], first);
        all[k] = condition.ifPositive(first, all[k]);
    }
}
