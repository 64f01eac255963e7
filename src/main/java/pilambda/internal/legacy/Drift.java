package pilambda.internal.legacy;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;

/**
 * The directions in which the state may drift for ever, because neither the cost nor the rest of the motion changes
 * along them: an odometer, or a platoon's common position. The value is constant along each.
 *
 * <p>Each direction has a pivot: a state in which it is 1 and the others are 0. A state is <em>reduced</em> by moving it
 * along the directions until the pivots are at the centres of their ranges. Networks see reduced states alone.
 */
record Drift(List<Direction> directions) {
    public static final Drift NONE = new Drift(List.of());

    /** One direction, with its pivot and the centre of that state's range. */
    public record Direction(int pivot, double centre, double[] shift) {}

    public boolean isEmpty() {
        return directions.isEmpty();
    }

    boolean isPivot(int i) {
        return directions.stream().anyMatch(direction -> direction.pivot() == i);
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
    public Drift normalised(double[] scale) {
        return new Drift(directions.stream()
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
}
