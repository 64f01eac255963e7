package pilambda.internal.legacy;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Op;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Dynamics;
import pilambda.internal.problem.Problem;

/**
 * Barriers for constraints that a bounded control reaches only through other states. For one such h, the plant is rolled
 * out under a backup control, held at the bounds that slow h most, until h stops rising. That peak is the barrier B.
 * While B ≤ 0 the backup keeps the constraint, so Ḃ + αB ≤ 0 is a condition that the control can meet.
 */
final class LookAhead {
    /** Only the constraints that look most pressing are rolled out, which bounds the work. */
    private static final int MOST_ROLLOUTS = 3;

    /** Runge-Kutta steps, and the strides that a last, parabolic one may take. */
    private static final int STEPS = 4;

    private static final double LAST_STRIDES = 8;

    /** The curvature of h is a difference over this share of a stride. */
    private static final double DIFFERENCE = 0.05;

    /** A control with under this share of the strongest one's effect is used in proportion, so the backup never jumps. */
    private static final double WEAK = 0.15;

    /** The backup takes an open control this many of its sizes out. */
    private static final double OPEN = 10;

    private final Problem problem;
    private final Units units;
    private final Boundaries boundaries;
    private final int[] watched;

    LookAhead(Problem problem, Units units, Boundaries boundaries) {
        this.problem = problem;
        this.units = units;
        this.boundaries = boundaries;
        boolean limited = problem.controls().stream()
                .anyMatch(axis -> Double.isFinite(axis.low()) || Double.isFinite(axis.high()));
        watched = IntStream.range(0, boundaries.limits().size())
                .filter(i -> limited && boundaries.limits().get(i).order() > 1)
                .toArray();
    }

    private Expr each(ToDoubleFunction<Boundaries.Limit> property) {
        return boundaries.each(property).gather(watched);
    }

    /** A condition for each rollout, as a graph of the point and the control. */
    List<Expr> conditions() {
        if (watched.length == 0) {
            return List.of();
        }
        Expr breaches = boundaries.stateBreaches(problem).gather(watched);
        Expr speeds = Barriers.atRest(problem, units, Barriers.rate(problem, breaches));
        List<Expr> effects = effects(breaches);
        Expr threats = breaches.plus(speeds.max(Expr.ZERO)
                        .times(each(Boundaries.Limit::stride))
                        .times(STEPS / 2.0))
                .frozen();
        List<Expr> conditions = new ArrayList<>();
        for (int k = 0; k < Math.min(MOST_ROLLOUTS, watched.length); k++) {
            Expr chosen = watched.length <= MOST_ROLLOUTS
                    ? Expr.constant(Vectors.moved(new double[watched.length], k, 1))
                    : largest(threats);
            threats = chosen.ifPositive(Expr.constant(-Float.MAX_VALUE), threats);
            Expr backup = backup(Expr.concat(effects.stream().map(chosen::dot).toList()));
            Expr peak =
                    peak(chosen.dot(breaches), chosen.dot(speeds), backup, chosen.dot(each(Boundaries.Limit::stride)));
            Expr condition = problem.dynamics()
                    .generator(Derivative.gradient(peak, problem.point()).frozen())
                    .plus(chosen.dot(each(Boundaries.Limit::rate)).times(peak.frozen()));
            // A rollout that leaves a formula's domain says nothing.
            conditions.add(
                    Barriers.atRest(problem, units, condition).abs().plus(1).ifPositive(condition, Expr.constant(-1)));
        }
        return conditions;
    }

    /** 1 for the first of the largest components, and 0 for the others. */
    private static Expr largest(Expr values) {
        Expr ranks = Expr.constant(Vectors.of(values.size(), i -> values.size() - i));
        Expr tied = values.largest().minus(values).ifPositive(Expr.ZERO, ranks);
        return tied.largest().minus(tied).ifPositive(Expr.ZERO, Expr.ONE).frozen();
    }

    /** For each control, its effect on the first derivative of each constraint that any control moves. */
    private List<Expr> effects(Expr breaches) {
        List<Expr> effects =
                new ArrayList<>(Collections.nCopies(problem.controls().size(), Expr.filled(watched.length, 0)));
        Expr derivative = breaches;
        for (int order = 1; order <= each(Boundaries.Limit::order).largest().at(0); order++) {
            int own = order;
            derivative = Barriers.rate(problem, Barriers.atRest(problem, units, derivative));
            List<Expr> found = Barriers.effects(problem, units, derivative);
            Expr here = each(limit -> limit.order() == own ? 1 : 0);
            IntStream.range(0, found.size())
                    .forEach(j -> effects.set(
                            j, here.ifPositive(Barriers.atRest(problem, units, found.get(j)), effects.get(j))));
        }
        return effects;
    }

    private Expr backup(Expr effects) {
        Expr push = effects.divide(effects.abs().largest().times(WEAK).plus(SafetyFilter.TINY))
                .clip(Expr.constant(-1), Expr.ONE);
        IntFunction<Expr> reach = side -> Expr.constant(Vectors.of(
                effects.size(), j -> Math.min(OPEN, Math.abs(Barriers.reach(problem, units, j, side)))));
        return Expr.constant(units.rest())
                .minus(push.times(push.ifPositive(reach.apply(-1), reach.apply(1)))
                        .times(Expr.constant(units.control())))
                .frozen();
    }

    /** Newton's steps toward ḣ = 0. Their lengths need no derivative, since h is level at a peak. */
    private Expr peak(Expr breach, Expr speed, Expr backup, Expr stride) {
        // The choices were made at the present point, and must not move with the rollout.
        List<Expr> choices = Graphs.order(List.of(breach, speed, backup)).stream()
                .filter(node -> node.op() == Op.FROZEN)
                .toList();
        Expr flow = problem.under(backup, problem.dynamics().flow());
        BinaryOperator<Expr> along = (graph, point) -> {
            Map<Expr, Expr> kept = new HashMap<>(Map.of(problem.point(), point));
            choices.forEach(choice -> kept.put(choice, choice));
            return Graphs.substitute(graph, kept);
        };
        Expr x = problem.point();
        for (int k = 0; ; k++) {
            Expr rise = along.apply(speed, x);
            Expr nudge = stride.times(DIFFERENCE);
            Expr slowing = rise.minus(
                            along.apply(speed, x.plus(along.apply(flow, x).times(nudge))))
                    .divide(nudge)
                    .frozen();
            Expr longest = k < STEPS ? stride : slowing.ifPositive(stride.times(LAST_STRIDES), Expr.ZERO);
            Expr step = rise.ifPositive(slowing.ifPositive(rise.divide(slowing).min(longest), longest), Expr.ZERO)
                    .frozen();
            if (k == STEPS) {
                return along.apply(breach, x)
                        .plus(step.times(rise.minus(slowing.times(step).times(0.5))));
            }
            x = Dynamics.rungeKutta(point -> along.apply(flow, point), x, step);
        }
    }
}
