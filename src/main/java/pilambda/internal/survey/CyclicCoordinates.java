package pilambda.internal.survey;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/**
 * The directions in which the state may drift for ever, because neither the cost nor the rest of the motion changes
 * along them: an odometer, or a platoon's common position. The value is constant along each.
 *
 * <p>Each direction has a pivot: a state in which it is 1 and the others are 0. A state is <em>reduced</em> by moving it
 * along the directions until the pivots are at the centres of their ranges. Networks see reduced states alone.
 */
public record CyclicCoordinates(List<Direction> directions) {
    public static final CyclicCoordinates NONE = new CyclicCoordinates(List.of());

    /** One direction, with its pivot and the centre of that state's range. */
    public record Direction(int pivot, double centre, double[] shift) {}

    public boolean isEmpty() {
        return directions.isEmpty();
    }

    /** Whether state i moves in some direction. */
    public boolean moves(int i) {
        return directions.stream().anyMatch(direction -> direction.shift()[i] != 0);
    }

    public boolean isPivot(int i) {
        return directions.stream().anyMatch(direction -> direction.pivot() == i);
    }

    /** A point, or anything longer that begins with a state, reduced. Without drift it is the same array. */
    public double[] reduced(double[] point) {
        double[] result = isEmpty() ? point : point.clone();
        directions.forEach(direction -> move(result, direction, direction.centre() - point[direction.pivot()]));
        return result;
    }

    /** Turns a rate into that of the reduced state. */
    public void reduceRate(double[] rate) {
        for (int k = 0; k < directions.size(); k++) {
            move(rate, directions.get(k), -rate[directions.get(k).pivot()]);
        }
    }

    private static void move(double[] vector, Direction direction, double by) {
        for (int i = 0; i < direction.shift().length; i++) {
            vector[i] += by * direction.shift()[i];
        }
    }

    public Expr reduced(Expr point) {
        return without(point, Direction::centre);
    }

    /** A graph less its part along the directions, as read from how far each pivot is from its origin. */
    private Expr without(Expr vector, ToDoubleFunction<Direction> origin) {
        Expr result = vector;
        for (Direction direction : directions) {
            result = result.minus(vector.component(direction.pivot())
                    .plus(-origin.applyAsDouble(direction))
                    .times(Expr.constant(Arrays.copyOf(direction.shift(), vector.size()))));
        }
        return result;
    }

    /** The same drift in coordinates that are centred on the ranges, and divided by these scales. */
    public CyclicCoordinates normalised(double[] scale) {
        return new CyclicCoordinates(directions.stream()
                .map(one -> new Direction(
                        one.pivot(),
                        0,
                        Vectors.of(one.shift().length, i -> one.shift()[i] * scale[one.pivot()] / scale[i])))
                .toList());
    }

    /** The problem of the reduced state, in which the pivots stand still and nothing depends on them. */
    public Problem reduce(Problem problem) {
        if (isEmpty()) {
            return problem;
        }
        Expr point = problem.point();
        Expr kept = Expr.constant(Vectors.of(point.size(), i -> isPivot(i) ? 0 : 1));
        Expr centres = Expr.constant(Vectors.of(
                point.size(), i -> isPivot(i) ? problem.states().get(i).middle() : 0));
        UnaryOperator<Expr> pinned = graph ->
                Graphs.substitute(graph, Map.of(point, point.times(kept).plus(centres)));
        Problem.Formulas old = problem.formulas();
        return problem.with(old.withRates(rate -> without(rate, unused -> 0)).mapped(point, old.control(), pinned));
    }

    /** The states of each direction, such as "p1, p2 together". */
    public List<String> describe(List<Axis> states) {
        return directions.stream()
                .map(one -> {
                    List<String> names = IntStream.range(0, states.size())
                            .filter(i -> one.shift()[i] != 0)
                            .mapToObj(i -> states.get(i).name())
                            .toList();
                    return String.join(", ", names) + (names.size() > 1 ? " together" : "");
                })
                .toList();
    }
}
