package pilambda.internal.legacy;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/**
 * Turns the constraints into conditions on the control at each point. A constraint h ≤ 0 of order r gets the barrier
 * B = (1 + D/α)^(r−1) h, where D is the derivative in time, and the condition Ḃ + αB ≤ 0, which keeps B ≤ 0 and so h ≤ 0.
 * From order 2 on, a bounded control may be too weak for that, and a {@link LookAhead} acts sooner.
 */
final class Barriers {
    /** Beyond this order, the barrier asks for so much so late that a bounded control would only be wasted on it. */
    private static final int BOUNDED_ORDER = 2;

    /** An open control is counted on for this many of its sizes. */
    private static final double OPEN = 1e3;

    /** The derivative in time of a graph of the point. */
    static Expr rate(Problem problem, Expr graph) {
        return Derivative.pushForward(graph, problem.dynamics().flow(), problem.point());
    }

    static Expr atRest(Problem problem, Units units, Expr graph) {
        return problem.under(Expr.constant(units.rest()), graph);
    }

    /** For each control, the change in a graph for a change of that control by its size. */
    static List<Expr> effects(Problem problem, Units units, Expr graph) {
        int p = problem.controls().size();
        return IntStream.range(0, p)
                .mapToObj(j -> Derivative.pushForward(
                        graph, Expr.constant(Vectors.moved(new double[p], j, units.control()[j])), problem.control()))
                .toList();
    }

    /** A control's bound, in its sizes from rest. */
    static double reach(Problem problem, Units units, int j, int side) {
        return (problem.controls().get(j).clip(units.rest()[j] + side * OPEN * units.control()[j]) - units.rest()[j])
                / units.control()[j];
    }

    /** Graphs of the point and the control that must be at most 0: one for each constraint, and then those of the look ahead. */
    static Expr conditions(Problem problem, Units units, Boundaries boundaries) {
        int highest = problem.controls().stream().allMatch(Axis::isBounded) ? BOUNDED_ORDER : Boundaries.HIGHEST_ORDER;
        Expr excess = problem.constraints().excess();
        Expr barrier = atRest(problem, units, excess);
        Expr derivative = barrier;
        for (int k = 1; k < highest; k++) {
            int power = k;
            derivative = atRest(problem, units, rate(problem, derivative));
            Expr factors = boundaries.each(limit ->
                    limit.order() > highest ? 0 : binomial(limit.order() - 1, power) / Math.pow(limit.rate(), power));
            barrier = barrier.plus(factors.ifPositive(factors.times(derivative), Expr.ZERO));
        }
        Expr approach = rate(problem, barrier)
                .plus(boundaries.each(Boundaries.Limit::rate).times(barrier));
        Expr others = boundaries.each(limit -> limit.order() == 0 ? 1 : 0).ifPositive(excess, Expr.constant(-1));
        Expr local = boundaries
                .each(limit -> limit.order() > 0 && limit.order() <= highest ? 1 : 0)
                .ifPositive(approach, others)
                .spread(excess.size());
        return Expr.concat(
                Stream.concat(Stream.of(local), new LookAhead(problem, units, boundaries).conditions().stream())
                        .toList());
    }

    private static double binomial(int n, int k) {
        return n < k ? 0 : k == 0 ? 1 : binomial(n - 1, k - 1) * n / k;
    }
}
