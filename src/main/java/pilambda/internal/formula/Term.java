package pilambda.internal.formula;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.input.Limits;

/**
 * The value of a formula: a vector, or a matrix. A matrix is a sum of constant matrices with scalar factors, which is
 * enough for {@code (A + u*B) @ x} and keeps every matrix of the graph constant.
 */
public record Term(List<Expr> parts, List<Expr> factors) {
    private static final int MOST_PARTS = 256;

    public static Term of(Expr value) {
        return new Term(List.of(value), List.of(Expr.ONE));
    }

    public boolean isMatrix() {
        return parts.get(0).isMatrix();
    }

    private boolean isPlain() {
        return parts.size() == 1 && factors.get(0).is(1);
    }

    private boolean isScalar() {
        return !isMatrix() && size() == 1;
    }

    public int size() {
        return parts.get(0).size();
    }

    /** The vector, or the constant matrix. */
    public Expr value() {
        if (!isPlain()) {
            throw new Mismatch(
                    "a matrix that depends on the state or control can only be added, scaled, or multiplied with @");
        }
        return parts.get(0);
    }

    public String shape() {
        Expr first = parts.get(0);
        return isMatrix()
                ? "a " + first.rows() + "x" + first.columns() + " matrix"
                : size() == 1 ? "a scalar" : "a vector of " + size();
    }

    static Term combine(Op op, Term a, Term b) {
        Expr left = a.parts.get(0);
        Expr right = b.parts.get(0);
        if (!a.isScalar() && !b.isScalar() && (left.rows() != right.rows() || left.columns() != right.columns())) {
            throw new Mismatch("shapes do not match: " + a.shape() + " and " + b.shape()
                    + (op == Op.MULTIPLY && (a.isMatrix() || b.isMatrix()) ? "; the matrix product is @" : ""));
        }
        boolean constant = a.isPlain() && b.isPlain() && left.isConstant() && right.isConstant();
        if (constant || (!a.isMatrix() && !b.isMatrix())) {
            return of(Expr.of(op, left, right));
        }
        if (op == Op.MULTIPLY && a.isScalar()) {
            return combine(op, b, a);
        }
        if ((op == Op.MULTIPLY || op == Op.DIVIDE) && b.isScalar()) {
            return new Term(
                    a.parts,
                    a.factors.stream().map(factor -> Expr.of(op, factor, right)).toList());
        }
        if ((op == Op.ADD || op == Op.SUBTRACT)
                && a.isMatrix()
                && b.isMatrix()
                && a.parts.size() + b.parts.size() <= MOST_PARTS) {
            Term other = op == Op.ADD ? b : b.negate();
            return new Term(
                    Stream.concat(a.parts.stream(), other.parts.stream()).toList(),
                    Stream.concat(a.factors.stream(), other.factors.stream()).toList());
        }
        throw new Mismatch("a matrix can only be scaled by a state or control; multiply it with a vector first");
    }

    Term negate() {
        return isPlain()
                ? of(value().negate())
                : new Term(parts, factors.stream().map(Expr::negate).toList());
    }

    static Term product(Term a, Term b) {
        Expr left = a.parts.get(0);
        Expr right = b.parts.get(0);
        if (!a.isMatrix() && b.isScalar() && a.size() > 1) {
            return of(left.times(right));
        }
        if ((a.isMatrix() ? left.columns() : left.rows()) != right.rows()) {
            throw new Mismatch("shapes do not match for @: " + a.shape() + " and " + b.shape());
        }
        if (a.isMatrix() && b.isMatrix()) {
            if ((long) left.rows() * right.columns() > Limits.TABLE_CELLS) {
                throw new Mismatch("the product has more entries than the limit of " + Limits.TABLE_CELLS);
            }
            Expr flat = Expr.constant(a.value().data());
            List<Expr> rows = IntStream.range(0, left.rows())
                    .mapToObj(i -> b.value().transposedProduct(flat.slice(i * left.columns(), left.columns())))
                    .toList();
            return of(
                    Expr.matrix(left.rows(), right.columns(), Expr.concat(rows).data()));
        }
        return of(
                a.isMatrix()
                        ? a.total(part -> part.product(right))
                        : b.isMatrix() ? b.total(part -> part.transposedProduct(left)) : left.dot(right));
    }

    private Expr total(UnaryOperator<Expr> use) {
        return IntStream.range(0, parts.size())
                .mapToObj(k -> use.apply(parts.get(k)).times(factors.get(k)))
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
