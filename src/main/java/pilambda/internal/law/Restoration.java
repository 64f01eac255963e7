package pilambda.internal.law;

import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Units;

/**
 * Moves a control into the constraints that are on the control itself, whatever the minimiser made of them. It is the relaxation
 * method of Agmon and of Motzkin and Schoenberg (1954): step onto the tangent plane of the constraint that is furthest from holding,
 * and repeat. If those constraints are convex, every step comes nearer to every control that meets them all.
 */
final class Restoration {
    /** The first steps end on the plane. For a single constraint that is Newton's method, and moves the control least. */
    private static final int EXACT_STEPS = 8;

    /** Later ones go this multiple of the way, which crosses a narrow corner in few steps. It must be below 2. */
    private static final double OVERSHOOT = 1.9;

    private static final int STEPS = 400;

    /** A constraint holds if the control is within this share of its size of it. */
    private static final double HOLDS = 1e-10;

    /** If the steps end further off than this, which is above rounding in float32, no control meets all the constraints. */
    private static final double FAILED = 1e-5;

    private final Problem problem;
    private final Units units;
    private final Expr excess;
    private final List<Expr> effects;

    /** @param rows the constraints that depend on the control. There is at least one. */
    Restoration(Problem problem, Units units, int[] rows) {
        this.problem = problem;
        this.units = units;
        excess = problem.constraints().excess().gather(rows);
        effects = LieDerivatives.effects(problem, units, excess);
    }

    /** A control that meets the constraints, or for which there is no remedy, is returned as it is. */
    Expr restored(Expr control) {
        int p = control.size();
        Expr last = Expr.loop(STEPS, Expr.concat(control, Expr.ZERO), state -> {
                    Expr u = state.slice(0, p);
                    Expr count = state.component(p);
                    Expr share = count.plus(0.5 - EXACT_STEPS).ifPositive(Expr.constant(OVERSHOOT), Expr.ONE);
                    Expr next = u.plus(step(u).times(share)).clip(problem.lowerBounds(), problem.upperBounds());
                    return distances(u).largest().plus(-HOLDS).ifPositive(Expr.concat(next, count.plus(1)), state);
                })
                .slice(0, p);
        return distances(last).largest().negate().plus(FAILED).ifPositive(last, control);
    }

    /** For each control, its slope in each constraint. It is 0 where a bound stops the control from moving the way that would help. */
    private List<Expr> slopes(Expr u) {
        return IntStream.range(0, effects.size())
                .mapToObj(j -> {
                    Expr slope = problem.under(u, effects.get(j));
                    Expr room = slope.ifPositive(
                            u.minus(problem.lowerBounds()).component(j),
                            problem.upperBounds().minus(u).component(j));
                    return room.ifPositive(slope, Expr.ZERO);
                })
                .toList();
    }

    private Expr norms(Expr u) {
        return slopes(u).stream()
                .map(Expr::square)
                .reduce(Expr::plus)
                .orElseThrow()
                .plus(Objective.TINY * Objective.TINY)
                .apply(Op.SQRT);
    }

    /** How far the control is from each tangent plane, in its sizes. It is positive if the constraint is broken. */
    private Expr distances(Expr u) {
        return problem.under(u, excess).divide(norms(u));
    }

    private Expr step(Expr u) {
        Expr lengths =
                BackupBarrier.largest(distances(u)).ifPositive(distances(u).divide(norms(u)), Expr.ZERO);
        return Expr.concat(slopes(u).stream().map(lengths::dot).toList())
                .times(Expr.constant(units.control()))
                .negate();
    }
}
