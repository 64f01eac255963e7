package pilambda.internal.problem;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Table;
import pilambda.internal.numerics.Vectors;

/**
 * The meaning of the coordinates of a point, which is all that a controller is told: the state, then the inputs, and then
 * the time if the horizon is finite. No control moves the last two, and they have no λ. Tables, commands and exports take
 * their columns and parameters from here.
 *
 * @param defaults for each input, the value that it takes when it is left out, or NaN if it must be given
 * @param clock the time's axis, to which a law clamps it; null if the horizon is infinite
 */
public record PointLayout(
        List<Axis> states,
        List<Axis> inputs,
        double[] defaults,
        @Nullable Axis clock) {
    /** The time's name in formulas and tables. */
    public static final String TIME = "t";

    /** The other name that the time's column may have in a table. */
    public static final String TIME_IN_FULL = "time";

    /** The layout for a horizon, which is infinite if there is none. */
    public static PointLayout of(List<Axis> states, List<Axis> inputs, double[] defaults, double horizon) {
        return new PointLayout(
                states, inputs, defaults, Double.isFinite(horizon) ? new Axis(TIME, 0, horizon, false) : null);
    }

    public int dimension() {
        return states.size();
    }

    public int size() {
        return timeIndex() + (clock == null ? 0 : 1);
    }

    private int timeIndex() {
        return states.size() + inputs.size();
    }

    public boolean hasInputs() {
        return !inputs.isEmpty();
    }

    /** The states and then the inputs. */
    public List<Axis> variables() {
        return Stream.concat(states.stream(), inputs.stream()).toList();
    }

    /** An axis for each coordinate. */
    public List<Axis> axes() {
        return Stream.concat(variables().stream(), Stream.ofNullable(clock)).toList();
    }

    /** A table's column for each coordinate. */
    public List<Table.Column> columns() {
        return Stream.of(
                        Table.Column.required(Axis.names(states)).stream(),
                        IntStream.range(0, inputs.size())
                                .mapToObj(k -> new Table.Column(inputs.get(k).name(), defaults[k], true, "")),
                        Stream.ofNullable(clock).map(axis -> new Table.Column(TIME, 0, false, TIME_IN_FULL)))
                .flatMap(columns -> columns)
                .toList();
    }

    /** The same points, with the inputs counted as states. */
    PointLayout inputsAsStates() {
        return new PointLayout(variables(), List.of(), new double[0], clock);
    }

    /** The point at a time that begins with these components. Inputs that they lack are at the centres of their ranges. */
    public double[] point(double[] leading, double time) {
        double[] point = Arrays.copyOf(leading, size());
        for (int i = leading.length; i < timeIndex(); i++) {
            point[i] = inputs.get(i - dimension()).middle();
        }
        if (clock != null) {
            point[timeIndex()] = time;
        }
        return point;
    }

    /** A point with other inputs. */
    public double[] withInputs(double[] point, double[] values) {
        double[] other = point.clone();
        System.arraycopy(values, 0, other, dimension(), inputs.size());
        return other;
    }

    /** Fills in the point that a law sees, and allocates nothing. */
    public void fill(double[] point, double[] state, double[] values, double time) {
        System.arraycopy(state, 0, point, 0, dimension());
        System.arraycopy(values, 0, point, dimension(), inputs.size());
        if (clock != null) {
            point[timeIndex()] = clock.clip(time);
        }
    }

    /** The time of a point, which is 0 if points have none. */
    public double time(double[] point) {
        return clock == null ? 0 : point[timeIndex()];
    }

    public Expr time(Expr point) {
        return clock == null ? Expr.ZERO : point.component(timeIndex());
    }

    /** As {@link #point}, at the time share·horizon. The share is drawn only if there is a horizon. */
    public double[] atShareOfTime(double[] leading, DoubleSupplier share) {
        return point(leading, clock == null ? 0 : clock.high() * share.getAsDouble());
    }

    /** The state within a point, or within a vector that is laid out like one. */
    public Expr state(Expr point) {
        return point.slice(0, dimension());
    }

    /** The inputs within a point, which must have some. */
    public Expr inputs(Expr point) {
        return point.slice(dimension(), inputs.size());
    }

    public double[] inputs(double[] point) {
        return Arrays.copyOfRange(point, dimension(), timeIndex());
    }

    /** A point with another state. */
    public Expr withState(Expr point, Expr state) {
        return size() == dimension() ? state : Expr.concat(state, point.slice(dimension(), size() - dimension()));
    }

    /** The rate of a whole point, given that of its state. */
    Expr rate(Expr stateRate) {
        return size() == dimension()
                ? stateRate
                : Expr.concat(
                        stateRate, Expr.constant(Vectors.of(size() - dimension(), i -> i < inputs.size() ? 0 : 1)));
    }

    /** Whether a point's inputs and time lie in their ranges. */
    public boolean allowsArguments(double[] point) {
        List<Axis> axes = axes();
        return IntStream.range(dimension(), size())
                .allMatch(i -> axes.get(i).periodic() || axes.get(i).clip(point[i]) == point[i]);
    }
}
