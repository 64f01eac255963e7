package pilambda.internal.formula;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.input.Limits;

/**
 * The value of a formula: a vector, or a matrix. A matrix is kept as a sum of parts with scalar factors, so that
 * {@code (A + u*B) @ x} stays two products with constant matrices, however large those are.
 *
 * @param parts each a vector, or a matrix's entries row by row
 * @param columns 0 for a vector
 */
public record Term(List<Expr> parts, List<Expr> factors, int columns) {
    private static final int MOST_PARTS = 256;

    /** A vector, or a constant matrix. */
    public static Term of(Expr value) {
        return new Term(
                List.of(value.isMatrix() ? Expr.constant(value.data()) : value), List.of(Expr.ONE), value.columns());
    }

    /** One column is a vector. */
    public static Term of(Matrix matrix) {
        return new Term(List.of(matrix.entries()), List.of(Expr.ONE), matrix.columns() == 1 ? 0 : matrix.columns());
    }

    /** A vector of scalars, or a matrix by its rows. */
    static Term stacked(List<Term> items) {
        Term first = items.get(0);
        for (int i = 0; i < items.size(); i++) {
            Term item = items.get(i);
            if (item.isMatrix() || item.size() != first.size()) {
                throw new Mismatch("a list must hold scalars, or rows of one length, but item " + (i + 1) + " is "
                        + item.shape() + (i > 0 ? " and item 1 is " + first.shape() : ""));
            }
        }
        return of(Matrix.ofRows(items.stream().map(Term::value).toList()));
    }

    public boolean isMatrix() {
        return columns > 0;
    }

    boolean isScalar() {
        return !isMatrix() && size() == 1;
    }

    boolean isConstant() {
        return Stream.concat(parts.stream(), factors.stream()).allMatch(Expr::isConstant);
    }

    public int size() {
        return parts.get(0).size();
    }

    int rows() {
        return size() / Math.max(columns, 1);
    }

    /** The vector, or the matrix's entries row by row. */
    public Expr value() {
        return total(Matrix::entries);
    }

    /** A vector is one column. */
    Matrix matrix() {
        return shaped(value());
    }

    private Matrix shaped(Expr entries) {
        return new Matrix(entries, rows(), Math.max(columns, 1));
    }

    /** Other entries in the same shape. */
    Term with(Expr entries) {
        return new Term(List.of(entries), List.of(Expr.ONE), columns);
    }

    public String shape() {
        return isMatrix()
                ? "a " + rows() + "x" + columns + " matrix"
                : size() == 1 ? "a scalar" : "a vector of " + size();
    }

    /** The one of two operands that has their common shape. A scalar goes with anything. */
    static Term wider(Term a, Term b, String advice) {
        if (!a.isScalar() && !b.isScalar() && (a.size() != b.size() || a.columns != b.columns)) {
            throw new Mismatch("shapes do not match: " + a.shape() + " and " + b.shape() + advice);
        }
        return a.isScalar() ? b : a;
    }

    static Term combine(Op op, Term a, Term b) {
        Term shape =
                wider(a, b, op == Op.MULTIPLY && (a.isMatrix() || b.isMatrix()) ? "; the matrix product is @" : "");
        boolean inParts = shape.isMatrix() && !(a.isConstant() && b.isConstant());
        if (inParts && op == Op.MULTIPLY && a.isScalar()) {
            return combine(op, b, a);
        }
        if (inParts && (op == Op.MULTIPLY || op == Op.DIVIDE) && b.isScalar()) {
            return new Term(
                    a.parts,
                    a.factors.stream()
                            .map(factor -> Expr.of(op, factor, b.value()))
                            .toList(),
                    a.columns);
        }
        if (inParts
                && (op == Op.ADD || op == Op.SUBTRACT)
                && a.isMatrix()
                && b.isMatrix()
                && a.parts.size() + b.parts.size() <= MOST_PARTS) {
            Term other = op == Op.ADD ? b : b.negate();
            return new Term(
                    Stream.concat(a.parts.stream(), other.parts.stream()).toList(),
                    Stream.concat(a.factors.stream(), other.factors.stream()).toList(),
                    a.columns);
        }
        return shape.with(Expr.of(op, a.value(), b.value()));
    }

    Term negate() {
        return parts.size() == 1 && factors.get(0).is(1)
                ? with(value().negate())
                : new Term(parts, factors.stream().map(Expr::negate).toList(), columns);
    }

    /** A vector serves as a row or a column, so it is its own transpose. */
    Term transposed() {
        return isMatrix()
                ? new Term(
                        parts.stream()
                                .map(part -> shaped(part).transposed().entries())
                                .toList(),
                        factors,
                        rows() == 1 ? 0 : rows())
                : this;
    }

    static Term product(Term a, Term b) {
        if (!a.isMatrix() && b.isScalar() && a.size() > 1) {
            return of(a.value().times(b.value()));
        }
        if ((a.isMatrix() ? a.columns : a.size()) != b.rows()) {
            throw new Mismatch("shapes do not match for @: " + a.shape() + " and " + b.shape());
        }
        if (a.isMatrix() && b.isMatrix()) {
            boolean constant = a.isConstant() && b.isConstant();
            if ((long) a.rows() * b.columns > Limits.TABLE_CELLS
                    || (!constant && (long) a.size() > Limits.FORMULA_MATRIX * Limits.FORMULA_MATRIX)) {
                throw new Mismatch(
                        "the product of these matrices is too large; multiply with a vector first, as in A @ (B @ x)");
            }
            return of(a.matrix().times(b.matrix()));
        }
        return of(
                a.isMatrix()
                        ? a.total(part -> part.times(b.value()))
                        : b.isMatrix()
                                ? b.total(part -> part.transposedTimes(a.value()))
                                : a.value().dot(b.value()));
    }

    private Expr total(Function<Matrix, Expr> use) {
        return IntStream.range(0, parts.size())
                .mapToObj(k -> use.apply(shaped(parts.get(k))).times(factors.get(k)))
                .reduce(Expr::plus)
                .orElseThrow();
    }

    /** Operands that do not fit. The parser adds the place. */
    static final class Mismatch extends RuntimeException {
        private static final long serialVersionUID = 1;

        Mismatch(String cause) {
            super(cause);
        }
    }
}
