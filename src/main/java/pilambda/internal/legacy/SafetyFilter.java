package pilambda.internal.legacy;

import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;

/**
 * Moves a control that minimises an objective within its bounds to the best one that also meets the {@link Barriers}'
 * conditions. One that meets them already is left exactly as it is. Where none can, it comes as near as it may.
 */
final class SafetyFilter {

    /** Keeps 0/0 out, and is still a number in float32 when squared. */
    static final double TINY = 1e-18;

    private final Problem problem;
    private final Units units;
    private final Expr conditions;
    private final List<Expr> effects;
    private final Expr mixed;

    SafetyFilter(Outline outline) {
        problem = outline.problem();
        units = outline.units();
        conditions = Barriers.conditions(problem, units, outline.boundaries());
        effects = Barriers.effects(problem, units, conditions);
        List<Boundaries.Limit> limits = outline.boundaries().limits();
        mixed = Expr.constant(Vectors.of(
                conditions.size(), i -> i < limits.size() && limits.get(i).order() == 0 ? 1 : 0));
    }

    Expr filtered(Expr control, Objective objective) {
        boolean affine = Graphs.degree(conditions, problem.control()) <= 1;
        if (affine && control.size() == 1) {
            return clamped(control).clip(objective.low(), objective.high());
        }
        Expr rest = Expr.constant(units.rest());
        Expr size = Expr.constant(units.control());
        List<Expr> slopes = effects.stream()
                .map(effect -> affine ? problem.under(rest, effect) : effect)
                .toList();
        // Written out, an affine condition leaves next to nothing to do inside the loop.
        Expr values = affine
                ? IntStream.range(0, slopes.size())
                        .mapToObj(j -> slopes.get(j)
                                .times(problem.control()
                                        .minus(rest)
                                        .divide(size)
                                        .component(j)))
                        .reduce(problem.under(rest, conditions), Expr::plus)
                : conditions;
        Expr moved = new ActiveSet(problem, units, objective, values, slopes, mixed).solve(control);
        return problem.under(control, values)
                .largest()
                .ifPositive(moved.abs().sum().plus(1).ifPositive(moved, control), control);
    }

    /** With one control, each condition is a bound on it. Those of the constraints on the control itself come last, and so win. */
    private Expr clamped(Expr control) {
        double rest = units.rest()[0];
        double origin = problem.controls().get(0).clip(0);
        Expr slope = problem.under(Expr.constant(rest), effects.get(0)).times(1 / units.control()[0]);
        Expr edge = problem.under(Expr.constant(origin), conditions)
                .negate()
                .divide(slope)
                .plus(origin);
        Expr result = control;
        for (Expr chosen : List.of(Expr.ONE.minus(mixed), mixed)) {
            if (!chosen.is(0)) {
                Expr high = slope.times(chosen)
                        .ifPositive(edge.negate(), Expr.constant(-Float.MAX_VALUE))
                        .largest()
                        .negate();
                Expr low = slope.times(chosen)
                        .negate()
                        .ifPositive(edge, Expr.constant(-Float.MAX_VALUE))
                        .largest();
                Expr between = low.clip(problem.lowerBounds(), problem.upperBounds())
                        .plus(high.clip(problem.lowerBounds(), problem.upperBounds()))
                        .times(0.5);
                result = low.minus(high).ifPositive(between, result.clip(low, high));
            }
        }
        return result;
    }
}
