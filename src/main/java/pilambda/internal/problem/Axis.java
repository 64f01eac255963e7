package pilambda.internal.problem;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.input.Words;

/** One component of the state with its range, or of the control with its bounds, which may be infinite. */
public record Axis(String name, double low, double high, boolean periodic) {
    public boolean isBounded() {
        return Double.isFinite(low) && Double.isFinite(high);
    }

    /** The centre, or the allowed value nearest to 0 if a side is open. */
    public double middle() {
        return isBounded() ? low / 2 + high / 2 : clip(0);
    }

    public double half() {
        return high / 2 - low / 2;
    }

    public double clip(double value) {
        return Math.max(low, Math.min(high, value));
    }

    /** The difference a − b, the short way round for an angle. */
    public double difference(double a, double b) {
        return periodic ? Math.IEEEremainder(a - b, high - low) : a - b;
    }

    /** An angle brought into its range; anything else unchanged. */
    public double wrap(double value) {
        return periodic && (value < low || value > high) ? middle() + difference(value, middle()) : value;
    }

    /** As {@link #wrap(double)}, in a formula. */
    public Expr wrap(Expr value) {
        return periodic
                ? value.minus(
                        value.plus(-low).times(1 / (high - low)).apply(Op.FLOOR).times(high - low))
                : value;
    }

    public static double[] collect(List<Axis> axes, ToDoubleFunction<Axis> property) {
        return axes.stream().mapToDouble(property).toArray();
    }

    public static List<String> names(List<Axis> axes) {
        return axes.stream().map(Axis::name).toList();
    }

    /** Such as {@code theta=3, omega=0}, shortened if there are many. */
    public static String assignments(List<Axis> axes, double[] values) {
        return Words.shortList(IntStream.range(0, axes.size())
                .mapToObj(i -> axes.get(i).name() + "=" + Words.number(values[i], 7))
                .toList());
    }

    /** A vector with each angle brought into its range. */
    public static Expr wrap(List<Axis> axes, Expr vector) {
        return axes.stream().noneMatch(Axis::periodic)
                ? vector
                : Expr.concat(IntStream.range(0, axes.size())
                        .mapToObj(i -> axes.get(i).wrap(vector.component(i)))
                        .toList());
    }
}
