package pilambda.internal.problem;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.formula.Expr;

/**
 * The meaning of the coordinates of a point, which is all that a controller is told: the state, and then the
 * arguments, which no control moves and which have no λ. The time is one, if the horizon is finite.
 *
 * <p>Tables, commands and exports take their columns and parameters from here. A law clamps each argument to its range.
 */
public record PointLayout(List<Axis> states, List<Axis> arguments) {
    private static final String TIME = "t";

    /** The layout for a horizon, which is infinite if there is none. */
    public static PointLayout of(List<Axis> states, double horizon) {
        return new PointLayout(
                states, Double.isFinite(horizon) ? List.of(new Axis(TIME, 0, horizon, false)) : List.of());
    }

    public int dimension() {
        return states.size();
    }

    public int size() {
        return states.size() + arguments.size();
    }

    /** An axis for each coordinate. */
    public List<Axis> axes() {
        return Stream.concat(states.stream(), arguments.stream()).toList();
    }

    private boolean hasTime() {
        return !arguments.isEmpty();
    }

    /** The point with the leading components of {@code state}, at a time. */
    public double[] point(double[] state, double time) {
        double[] point = Arrays.copyOf(state, size());
        if (hasTime()) {
            point[dimension()] = time;
        }
        return point;
    }

    /** Fills in the point that a law sees, and allocates nothing. */
    public void fill(double[] point, double[] state, double time) {
        System.arraycopy(state, 0, point, 0, dimension());
        if (hasTime()) {
            point[dimension()] = arguments.get(0).clip(time);
        }
    }

    /** The time of a point, which is 0 if points have none. */
    public double time(double[] point) {
        return hasTime() ? point[dimension()] : 0;
    }

    public Expr time(Expr point) {
        return hasTime() ? point.component(dimension()) : Expr.ZERO;
    }

    /** The point's time at this share of the horizon. */
    public double[] atShareOfTime(double[] state, DoubleSupplier share) {
        return point(state, hasTime() ? arguments.get(0).high() * share.getAsDouble() : 0);
    }

    /** The state within a point, or within a vector that is laid out like one. */
    public Expr state(Expr point) {
        return point.slice(0, dimension());
    }

    /** The rate of a whole point, given that of its state. */
    Expr rate(Expr stateRate) {
        return hasTime() ? Expr.concat(stateRate, Expr.ONE) : stateRate;
    }

    /** Whether a point's arguments lie in their ranges. */
    public boolean allowsArguments(double[] point) {
        return IntStream.range(0, arguments.size())
                .allMatch(k -> arguments.get(k).clip(point[dimension() + k]) == point[dimension() + k]);
    }
}
