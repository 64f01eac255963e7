package pilambda.internal.legacy;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.problem.Problem;

/**
 * What is known about the value before training, built around the network N: Φ = base + gain·N. All parts are graphs of
 * the point. The gain vanishes wherever the base is exact: to third order at an equilibrium, and at a finite horizon.
 *
 * @param level the part of the value that says nothing about the control, which errors are not measured against
 * @param size how many times its typical size the value is expected to be
 */
record ValueAnsatz(Expr base, Expr gain, Expr level, Expr size) {
    /** The squared distance from an equilibrium, typical starts being at 1, at which the network is half let in. */
    private static final double GATE = 0.008;

    /** Keeps the slope of a root finite at 0, and is still a number in float32. */
    private static final double TINY = 1e-30;

    private ValueAnsatz(Expr base, Expr gain) {
        this(base, gain, Expr.ZERO, Expr.ONE);
    }

    /**
     * The ansatz of one architecture.
     *
     * @param riccati whether the Riccati solution may be used
     */
    public static ValueAnsatz of(Plant plant, Architecture architecture, Expr scale, Expr offset, boolean riccati) {
        Architecture.Form form = architecture.form();
        boolean curved = riccati && plant.hasLqr() && form != Architecture.Form.PLAIN;

        Homogeneity homogeneity = form == Architecture.Form.ANCHORED ? homogeneity(plant) : null;
        if (homogeneity != null) {
            return homogeneous(plant, homogeneity, scale);
        }
        ValueAnsatz flat = new ValueAnsatz(isPinned(plant, architecture) ? local(plant, false) : offset, scale);
        return plant.termination()
                .match(
                        horizon -> untilHorizon(plant, horizon, curved, scale, offset),
                        goal -> curved
                                ? gated(form, local(plant, false), local(plant, true), gate(plant), scale)
                                : flat,
                        moving -> curved
                                ? gated(
                                        form,
                                        moving.localValue(false),
                                        moving.localValue(true),
                                        gate(moving.goal().distance()),
                                        scale)
                                : flat,
                        set -> curved
                                ? gated(
                                        form,
                                        Expr.constant(set.value()),
                                        set.bowl().plus(set.value()),
                                        gate(set.distance()),
                                        scale)
                                : flat,
                        target -> flat,
                        never -> curved
                                        && form == Architecture.Form.ANCHORED
                                        && plant.problem().hasNoise()
                                ? new ValueAnsatz(local(plant, true), scale)
                                : flat);
    }

    /** Whether the value and its gradient are fixed at the steady state, whatever the weights. */
    static boolean isPinned(Plant plant, Architecture architecture) {
        boolean anchored = architecture.form() != Architecture.Form.PLAIN;
        boolean quadratic = !anchored
                && (!plant.problem().hasNoise() || plant.termination().hasGoal())
                && architecture.type() == Architecture.Type.QUADRATIC
                && !plant.analysis().equilibria().isEmpty();
        return plant.termination()
                .match(
                        horizon -> quadratic,
                        goal -> quadratic || (anchored && !plant.restsOnConstraint()),
                        moving -> quadratic || anchored,
                        set -> false,
                        target -> quadratic,
                        never -> quadratic);
    }

    /** Only a total that a discount or a horizon bounds is so. */
    private static @Nullable Homogeneity homogeneity(Plant plant) {
        return plant.problem().isEndless() || plant.termination().hasGoal() ? null : Homogeneity.of(plant.outline());
    }

    /** The cost of staying as things are, with a network that corrects it in proportion. */
    private static ValueAnsatz homogeneous(Plant plant, Homogeneity homogeneity, Expr scale) {
        Problem problem = plant.problem();
        Expr gain = scale.times(homogeneity.size());
        if (plant.termination() instanceof Termination.AtHorizon horizon) {
            Expr left = horizon.timeLeft();
            Expr kept = left.times(-problem.discount()).apply(Op.EXP);
            Expr span = problem.discount() > 0 ? Expr.ONE.minus(kept).times(1 / problem.discount()) : left;
            Expr share = Expr.ONE.minus(left.times(-1 / plant.analysis().time()).apply(Op.EXP));
            return new ValueAnsatz(
                    problem.formulas()
                            .terminal()
                            .times(kept)
                            .plus(homogeneity.running().times(span)),
                    gain.times(share),
                    Expr.ZERO,
                    homogeneity.size());
        }
        return new ValueAnsatz(
                homogeneity.running().times(1 / problem.discount()), gain, Expr.ZERO, homogeneity.size());
    }

    /** The Taylor polynomials of order 1 and 2 at the goals, with a network that the gate lets in away from them. */
    private static ValueAnsatz gated(Architecture.Form form, Expr linear, Expr quadratic, Expr gate, Expr scale) {
        if (form == Architecture.Form.ANCHORED) {
            return new ValueAnsatz(quadratic, scale.times(cubic(gate)));
        }
        Expr bowl = quadratic.minus(linear);
        return new ValueAnsatz(quadratic.minus(bowl.times(gate)), bowl.times(gate));
    }

    private static ValueAnsatz untilHorizon(
            Plant plant, Termination.AtHorizon horizon, boolean curved, Expr scale, Expr offset) {
        Expr terminal = plant.problem().formulas().terminal();
        TimeVaryingLqr tracker = horizon.tracker();
        if (curved && tracker != null) {
            // A steep terminal cost makes the value huge off the target, so the network corrects it in proportion.
            TimeVaryingLqr.Taylor taylor = tracker.taylor(plant.outline());
            Expr size = taylor.bowl().divide(scale).square().plus(1).apply(Op.SQRT);
            Expr remainder = terminal.minus(tracker.atHorizon(plant.outline()).value());
            return new ValueAnsatz(
                    taylor.value().plus(remainder.times(taylor.fade())),
                    scale.times(size).times(Expr.ONE.minus(taylor.fade())),
                    taylor.level(),
                    size);
        }
        Expr known = (curved ? local(plant, true) : Expr.ZERO).plus(offset);
        // A steep terminal cost fades as a Riccati solution does, in inverse proportion to the time left.
        Expr fade = horizon.timeLeft()
                .times(-1 / plant.analysis().time())
                .apply(Op.EXP)
                .divide(
                        (tracker == null && horizon.isSteep(plant.analysis().time())
                                ? horizon.timeLeft()
                                        .times(1 / horizon.briefest())
                                        .max(Expr.constant(-0.5))
                                        .plus(1)
                                : Expr.ONE));
        Expr share = Expr.ONE.minus(fade);
        return new ValueAnsatz(terminal.times(Expr.ONE.minus(share)).plus(known.times(share)), scale.times(share));
    }

    private static Expr gate(Plant plant) {
        return plant.termination().goals().stream()
                .map(goal -> gate(offsets(plant, goal).form(goal.metric())))
                .reduce(Expr::times)
                .orElseThrow();
    }

    static Expr gate(Expr distance) {
        return distance.divide(distance.plus(GATE));
    }

    /** The gate to the power 3/2: of third order in the offset, and twice differentiable at 0. */
    static Expr cubic(Expr gate) {
        return gate.times(gate.abs().plus(TINY).apply(Op.SQRT));
    }

    /** The equilibria's Taylor polynomials, joined by Shepard weights that are flat to third order at each. */
    private static Expr local(Plant plant, boolean curved) {
        if (plant.termination() instanceof Termination.AtMovingGoal moving) {
            return moving.localValue(curved);
        }
        List<Equilibrium> all = plant.analysis().equilibria();
        Expr total = Expr.ZERO;
        Expr weights = Expr.ZERO;
        for (Equilibrium at : all) {
            Expr weight = all.stream()
                    .filter(other -> !other.equals(at))
                    .map(other -> offsets(plant, other).form(other.metric()).square())
                    .reduce(Expr.ONE, Expr::times);
            Expr taylor =
                    Expr.constant(at.costate()).dot(offsets(plant, at).near()).plus(at.value());
            total = total.plus(weight.times(
                    curved
                            ? taylor.plus(offsets(plant, at)
                                    .form(requireNonNull(at.lqr()).matrix()))
                            : taylor));
            weights = weights.plus(weight);
        }
        return total.divide(weights);
    }

    private static Offsets offsets(Plant plant, Equilibrium from) {
        return plant.outline().offsets(Expr.constant(from.state()));
    }
}
