package pilambda.internal.formula;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Words;

/** The functions of the formula language, but for {@code where}, whose first argument is no value. */
record Functions(Scope scope) {
    static final List<String> NAMES =
            List.of(("sin cos tan asin acos atan atan2 sinh cosh tanh exp log ln log10 sqrt abs sign min max "
                            + "clip where interp sum roll dot cross norm transpose solve")
                    .split(" "));

    /** With rows and columns scaled to 1, a matrix whose singular values are further apart than this has lost all its digits. */
    private static final double SINGULAR = 1e13;

    Term call(String name, List<Term> args) {
        requireCount(name, args.size());
        Term first = args.get(0);
        return switch (name) {
            case "sum" -> Term.of(vector(name, first).sum());
            case "roll" -> Term.of(vector(name, first).roll(whole(args.get(1), "the shift")));
            case "dot" -> Term.product(first, args.get(1));
            case "cross" -> Term.of(cross(first, args.get(1)));
            case "norm" -> Term.of(norm(vector(name, first)));
            case "transpose" -> first.transposed();
            case "solve" -> solve(first, args.get(1));
            case "interp" -> Term.of(interpolate(vector(name, first), args.get(1), args.get(2)));
            case "clip" -> clip(first, args.get(1), args.get(2));
            case "log10" -> first.with(first.value().apply(Op.LOG).divide(Expr.constant(Math.log(10))));
            case "min", "max", "atan2" ->
                args.stream()
                        .reduce((a, b) -> Term.combine(operation(name), a, b))
                        .orElseThrow();
            default -> first.with(first.value().apply(operation(name)));
        };
    }

    private static Op operation(String name) {
        return name.equals("ln") ? Op.LOG : Op.valueOf(name.toUpperCase(Locale.ROOT));
    }

    private static void requireCount(String name, int count) {
        boolean many = name.equals("min") || name.equals("max");
        int wanted = switch (name) {
            case "min", "max", "atan2", "roll", "dot", "cross", "solve" -> 2;
            case "clip", "interp" -> 3;
            default -> 1;
        };
        if (many ? count < wanted : count != wanted) {
            throw new Term.Mismatch(name + " takes " + (many ? "at least " : "") + Words.count(wanted, "argument")
                    + ", but has " + count);
        }
    }

    private static Expr vector(String function, Term term) {
        if (term.isMatrix()) {
            throw new Term.Mismatch(function + " takes a vector, but has " + term.shape());
        }
        return term.value();
    }

    static int whole(Term term, String role) {
        Expr value = term.value();
        if (!value.isConstant() || value.size() != 1 || value.at(0) != Math.rint(value.at(0))) {
            throw new Term.Mismatch(role + " must be a constant whole number");
        }
        return (int) value.at(0);
    }

    private static Term clip(Term x, Term low, Term high) {
        Expr overlap = Term.combine(Op.SUBTRACT, low, high).value();
        if (Arrays.stream(overlap.data()).anyMatch(excess -> excess > 0)) {
            throw new Term.Mismatch("the limits of clip are reversed; write clip(x, low, high)");
        }
        return Term.combine(Op.MIN, Term.combine(Op.MAX, x, low), high);
    }

    /** In the plane it is a scalar. */
    private static Expr cross(Term first, Term second) {
        Expr a = vector("cross", first);
        Expr b = vector("cross", second);
        if (a.size() != b.size() || a.size() < 2 || a.size() > 3) {
            throw new Term.Mismatch(
                    "cross takes two vectors of 3, or of 2, but has " + first.shape() + " and " + second.shape());
        }
        IntFunction<Expr> minor = i -> a.component(i % 3)
                .times(b.component((i + 1) % 3))
                .minus(a.component((i + 1) % 3).times(b.component(i % 3)));
        return a.size() == 2 ? minor.apply(0) : Expr.concat(minor.apply(1), minor.apply(2), minor.apply(0));
    }

    /** All its derivatives are finite at 0. */
    private Expr norm(Expr vector) {
        Expr square = vector.square().sum();
        Expr norm = square.ifPositive(square.ifPositive(square, Expr.ONE).apply(Op.SQRT), square);
        scope.noteSquare(norm, square);
        return norm;
    }

    /** The first value, plus each piece's rise as far as x has come through it. At a knot, the slope is that on its left. */
    private static Expr interpolate(Expr x, Term places, Term values) {
        int pieces = places.size() - 1;
        if (places.isMatrix() || values.isMatrix() || pieces < 1 || places.size() != values.size()) {
            throw new Term.Mismatch("interp needs two lists of one length, at least 2, but has " + places.shape()
                    + " and " + values.shape());
        }
        if (!places.isConstant()) {
            throw new Term.Mismatch("the places of interp must be constants");
        }
        Expr xs = places.value();
        for (int k = 0; k < pieces; k++) {
            if (!(xs.at(k) < xs.at(k + 1))) {
                throw new Term.Mismatch("the places of interp must increase, but entry " + (k + 2) + " is "
                        + Words.number(xs.at(k + 1), 7) + " after " + Words.number(xs.at(k), 7));
            }
        }
        Expr ys = values.value();
        Expr widths = xs.slice(1, pieces).minus(xs.slice(0, pieces));
        Expr slopes = ys.slice(1, pieces).minus(ys.slice(0, pieces)).divide(widths);
        return Expr.concat(IntStream.range(0, x.size())
                .mapToObj(i -> {
                    Expr before = xs.slice(0, pieces).minus(x.component(i));
                    Expr through = before.negate()
                            .ifPositive(
                                    before.negate().min(widths), before.frozen().min(Expr.ZERO));
                    return slopes.dot(through).plus(ys.component(0));
                })
                .toList());
    }

    private Term solve(Term left, Term right) {
        Matrix matrix = left.matrix();
        if (matrix.rows() != matrix.columns() || right.rows() != matrix.rows()) {
            throw new Term.Mismatch("solve needs a square matrix and a right side with as many rows, but has "
                    + left.shape() + " and " + right.shape());
        }
        int size = matrix.rows();
        if (!left.isConstant() && size > Limits.FORMULA_MATRIX) {
            throw new Term.Mismatch("a matrix of formulas can be solved only up to " + Limits.FORMULA_MATRIX + " rows");
        }
        List<double[]> seen = scope.sampled(matrix.entries());
        if (!seen.isEmpty()
                && seen.stream().allMatch(entries -> isSingular(new SimpleMatrix(size, size, true, entries)))) {
            throw new Term.Mismatch(
                    "the matrix of solve is singular" + (left.isConstant() ? "" : " throughout the ranges"));
        }
        if (left.isConstant()) {
            return Term.product(
                    Term.of(new Matrix(
                            Expr.constant(new SimpleMatrix(
                                            size, size, true, matrix.entries().data())
                                    .invert()
                                    .getDDRM()
                                    .getData()),
                            size,
                            size)),
                    right);
        }
        Matrix columns = right.matrix().transposed();
        scope.count((long) size * size * columns.rows(), 0);
        return Term.of(Matrix.ofRows(IntStream.range(0, columns.rows())
                        .mapToObj(j -> LinearSolve.solution(matrix, columns.row(j)))
                        .toList())
                .transposed());
    }

    /** The units of its rows and columns make no difference. */
    private static boolean isSingular(SimpleMatrix matrix) {
        SimpleMatrix scaled = rowsScaled(rowsScaled(matrix).transpose());
        return scaled.hasUncountable() || !(scaled.conditionP2() < SINGULAR);
    }

    private static SimpleMatrix rowsScaled(SimpleMatrix matrix) {
        SimpleMatrix scaled = matrix.createLike();
        IntStream.range(0, matrix.getNumRows())
                .forEach(i -> scaled.setRow(
                        i, matrix.getRow(i).divide(matrix.getRow(i).elementMaxAbs())));
        return scaled;
    }
}
