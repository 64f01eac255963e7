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
 * The cyclic coordinates of a problem: directions in the state along which neither the costs nor the motion of the
 * other coordinates change. Examples are an odometer, and the common position of a platoon. The state may move along
 * them for ever, and the value is constant along each.
 *
 * <p>Each direction has a <em>pivot</em>: a state whose entry is 1 in this direction and 0 in every other. The
 * <em>reduced state</em> is the state moved along the directions until each pivot is at the centre of its range. For
 * two cars at (p1, p2), with the direction (1, 1) and the pivot p1 centred on 0, it is (0, p2 − p1). Networks see only
 * reduced states.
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

    /**
     * Reduces the state at the start of an array, such as a point. Without cyclic coordinates the same array is
     * returned.
     */
    public double[] reduced(double[] point) {
        double[] result = isEmpty() ? point : point.clone();
        directions.forEach(direction -> move(result, direction, direction.centre() - point[direction.pivot()]));
        return result;
    }

    /** Turns the rate of a state into the rate of the reduced state, in place. */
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

    /** Subtracts (vector[pivot] − origin)·shift from a vector, for each direction. */
    private Expr without(Expr vector, ToDoubleFunction<Direction> origin) {
        Expr result = vector;
        for (Direction direction : directions) {
            result = result.minus(vector.component(direction.pivot())
                    .plus(-origin.applyAsDouble(direction))
                    .times(Expr.constant(Arrays.copyOf(direction.shift(), vector.size()))));
        }
        return result;
    }

    /** The same directions in coordinates that are centred on the ranges, and divided by these scales. */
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
