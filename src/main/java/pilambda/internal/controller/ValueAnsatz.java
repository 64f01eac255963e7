package pilambda.internal.controller;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Equilibrium;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Termination;
import pilambda.internal.problem.Vectors;

/**
 * What is known about the value before training, built around the network N: Φ = base + gain·N. Both parts are graphs
 * of the point. The gain vanishes wherever the base is exact: to third order at an equilibrium, and at a finite horizon.
 */
public record ValueAnsatz(Expr base, Expr gain) {
    /** The squared distance from an equilibrium, typical starts being at 1, at which the network is half let in. */
    private static final double GATE = 0.008;

    /**
     * The ansatz of one type of network.
     *
     * @param riccati whether the Riccati solution may be used
     */
    public static ValueAnsatz of(Plant plant, Architecture.Type type, Normalisation normalisation, boolean riccati) {
        boolean curved = riccati && plant.analysis().lqr() != null && type.isAnchored();
        Expr scale = Expr.constant(normalisation.valueScale());
        ValueAnsatz flat = new ValueAnsatz(
                isPinned(plant, type) ? local(plant, false) : Expr.constant(normalisation.valueOffset()), scale);
        return plant.termination()
                .match(
                        horizon -> untilHorizon(plant, horizon, curved ? local(plant, true) : Expr.ZERO, scale),
                        goal -> curved ? aroundGoals(plant, type, scale) : flat,
                        never -> flat);
    }

    /** Whether the value and its gradient are fixed at the steady state, whatever the weights. */
    static boolean isPinned(Plant plant, Architecture.Type type) {
        return type.isAnchored()
                ? plant.termination().hasGoal()
                : type == Architecture.Type.QUADRATIC
                        && !plant.analysis().equilibria().isEmpty();
    }

    /** The value that policy iteration starts from: Riccati's if allowed and available, and otherwise a flat one. */
    public static Expr start(Plant plant, boolean riccati) {
        boolean curved = riccati && plant.analysis().lqr() != null;
        Expr known = curved ? local(plant, true) : Expr.ZERO;
        return plant.termination()
                .match(
                        horizon ->
                                untilHorizon(plant, horizon, known, Expr.ZERO).base(),
                        goal -> local(plant, curved),
                        never -> known);
    }

    private static ValueAnsatz aroundGoals(Plant plant, Architecture.Type type, Expr scale) {
        Expr gate = plant.termination().goals().stream()
                .map(goal -> gate(form(plant.problem(), goal, goal.metric())))
                .reduce(Expr::times)
                .orElseThrow();
        if (type == Architecture.Type.ANCHORED) {
            return new ValueAnsatz(local(plant, true), scale.times(cubic(gate)));
        }
        Expr bowl = local(plant, true).minus(local(plant, false));
        return new ValueAnsatz(local(plant, true).minus(bowl.times(gate)), bowl.times(gate));
    }

    private static ValueAnsatz untilHorizon(Plant plant, Termination.AtHorizon horizon, Expr known, Expr scale) {
        Problem problem = plant.problem();
        Expr left = horizon.timeLeft();
        Expr share = Expr.ONE.minus(left.times(-1 / plant.analysis().time()).apply(Op.EXP));
        return new ValueAnsatz(
                problem.formulas().terminal().times(Expr.ONE.minus(share)).plus(known.times(share)),
                scale.times(share));
    }

    static Expr gate(Expr distance) {
        return distance.divide(distance.plus(GATE));
    }

    /** The gate to the power 3/2: of third order in the offset, and twice differentiable at 0. */
    static Expr cubic(Expr gate) {
        return gate.times(gate.abs().plus(1e-30).apply(Op.SQRT));
    }

    /** The equilibria's Taylor polynomials, joined by Shepard weights that are flat to third order at each. */
    private static Expr local(Plant plant, boolean curved) {
        Problem problem = plant.problem();
        List<Equilibrium> all = plant.analysis().equilibria();
        Expr total = Expr.ZERO;
        Expr weights = Expr.ZERO;
        for (Equilibrium at : all) {
            Expr weight = all.stream()
                    .filter(other -> !other.equals(at))
                    .map(other -> form(problem, other, other.metric()).square())
                    .reduce(Expr.ONE, Expr::times);
            Expr taylor =
                    Expr.constant(at.costate()).dot(offset(problem, at, Op.SIN)).plus(at.value());
            total = total.plus(weight.times(
                    curved
                            ? taylor.plus(
                                    form(problem, at, requireNonNull(at.lqr()).matrix()))
                            : taylor));
            weights = weights.plus(weight);
        }
        return total.divide(weights);
    }

    /** eᵀMe, made periodic: an angle enters by its sine, and a fourth-order term keeps the far side from looking near. */
    private static Expr form(Problem problem, Equilibrium at, double[] matrix) {
        int d = problem.dimension();
        Expr diagonal = Expr.constant(Vectors.of(d, i -> Math.abs(matrix[matrix.length == d ? i : i * d + i])));
        Expr offset = offset(problem, at, Op.SIN);
        Expr near = offset.dot(
                matrix.length == d
                        ? Expr.constant(matrix).times(offset)
                        : Expr.matrix(d, d, matrix).product(offset));
        return near.plus(diagonal.dot(offset(problem, at, Op.COS).square()));
    }

    /** With SIN, the offset with each angle replaced by its sine; with COS, 1 − cos for angles and 0 elsewhere. */
    private static Expr offset(Problem problem, Equilibrium at, Op wave) {
        int d = problem.dimension();
        Expr offset = problem.layout().state(problem.point()).minus(Expr.constant(at.state()));
        if (problem.states().stream().noneMatch(Axis::periodic)) {
            return wave == Op.SIN ? offset : Expr.filled(d, 0);
        }
        return Expr.concat(IntStream.range(0, d)
                .mapToObj(i -> {
                    Axis axis = problem.states().get(i);
                    if (!axis.periodic()) {
                        return wave == Op.SIN ? offset.component(i) : Expr.ZERO;
                    }
                    Expr turned =
                            offset.component(i).times(Math.PI / axis.half()).apply(wave);
                    return (wave == Op.SIN ? turned : Expr.ONE.minus(turned)).times(axis.half() / Math.PI);
                })
                .toList());
    }
}
