package pilambda.internal.survey;

import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;

/** Offsets of a state from a place, as graphs that are periodic in the angles. */
public record Offsets(List<Axis> axes, Expr plain) {
    public static Offsets of(List<Axis> axes, Expr state, Expr from) {
        return new Offsets(axes, state.minus(from));
    }

    /** The offset, with each angle θ replaced by sin θ, scaled so that small offsets are unchanged. */
    public Expr near() {
        return mapped(plain, (axis, offset) -> wave(axis, offset, Op.SIN).times(axis.half() / Math.PI));
    }

    /**
     * For each angle 1 − cos θ, scaled as in {@link #near}, and 0 for the other states. The sine alone is 0 half a turn
     * away too, and this tells the two places apart.
     */
    public Expr far() {
        return mapped(
                Expr.filled(axes.size(), 0),
                (axis, offset) -> Expr.ONE.minus(wave(axis, offset, Op.COS)).times(axis.half() / Math.PI));
    }

    /** The offset, with each angle taken the short way round. */
    public Expr shortest() {
        return mapped(plain, (axis, offset) -> new Axis(axis.name(), -axis.half(), axis.half(), true).wrap(offset));
    }

    /**
     * The quadratic form eᵀMe, made periodic: e is {@link #near}, and each angle adds |Mᵢᵢ| times the square of
     * {@link #far}. The matrix is given row by row, or as its diagonal.
     */
    public Expr form(double[] matrix) {
        int d = axes.size();
        Expr diagonal = Expr.constant(Vectors.of(d, i -> Math.abs(matrix[matrix.length == d ? i : i * d + i])));
        Expr offset = near();
        return offset.dot(
                        matrix.length == d
                                ? Expr.constant(matrix).times(offset)
                                : Expr.matrix(d, d, Vectors.of(d * d, k -> (matrix[k] + matrix[k % d * d + k / d]) / 2))
                                        .product(offset))
                .plus(diagonal.dot(far().square()));
    }

    private static Expr wave(Axis axis, Expr offset, Op wave) {
        return offset.times(Math.PI / axis.half()).apply(wave);
    }

    private Expr mapped(Expr others, BiFunction<Axis, Expr, Expr> angle) {
        if (axes.stream().noneMatch(Axis::periodic)) {
            return others;
        }
        return Expr.concat(IntStream.range(0, axes.size())
                .mapToObj(i ->
                        axes.get(i).periodic() ? angle.apply(axes.get(i), plain.component(i)) : others.component(i))
                .toList());
    }
}
