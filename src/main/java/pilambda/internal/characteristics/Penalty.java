package pilambda.internal.characteristics;

import java.util.Map;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Op;
import pilambda.internal.problem.Boundaries;
import pilambda.internal.problem.MovingGoal;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Termination;

/**
 * What training adds to the running cost. A term for broken constraints teaches the network to keep clear of states from
 * which it is too late for the law's own barriers. One for the distance from a target leads there before any policy arrives.
 */
public final class Penalty {
    /**
     * A constraint that the control reaches only through other states is penalised from this share of its scale inside,
     * which leaves room for the error of the fit.
     */
    private static final double MARGIN = 0.03;

    /** It grows as a square up to this breach, and then linearly, so that hopeless starts do not swamp the labels. */
    private static final double KNEE = 0.05;

    /** The term for a target is the root of the gap, so that it still pulls from close by. This keeps its slope finite. */
    private static final double NEAR = 0.1;

    /**
     * The weights of the two terms, in typical running costs.
     *
     * @param lateGuidance the second one along a trajectory that has not arrived
     */
    public record Weights(double constraints, double guidance, double lateGuidance) {
        public static final Weights NONE = new Weights(0, 0, 0);
    }

    /** Beyond order 2 a barrier acts late and at great cost, so the network must do the keeping: each order weighs this much more. */
    private static final double LATER = 4;

    private Penalty() {}

    /** As a graph of the point: for the constraints and then for the distance from a target, each at a weight of 1. */
    static Expr of(Plant plant) {
        Problem problem = plant.problem();
        Expr distance = plant.termination() instanceof Termination.AtTarget
                ? plant.outline()
                        .boundaries()
                        .gap(problem)
                        .max(Expr.ZERO)
                        .plus(NEAR * NEAR)
                        .apply(Op.SQRT)
                        .plus(-NEAR)
                        .times(plant.units().cost())
                : Expr.ZERO;
        return Expr.concat(ofConstraints(plant), distance);
    }

    /** It is 0 at a goal. */
    private static Expr ofConstraints(Plant plant) {
        Problem problem = plant.problem();
        if (!problem.hasConstraints()) {
            return Expr.ZERO;
        }
        Boundaries boundaries = plant.outline().boundaries();
        Expr breaches = boundaries.stateBreaches(problem);
        Expr margins = Expr.constant(boundaries.limits().stream()
                .mapToDouble(limit -> limit.order() == 0 || limit.order() == 1 ? 0 : MARGIN)
                .toArray());
        if (plant.termination().hasGoal()) {
            MovingGoal moving = plant.movingGoal();
            Expr goal = problem.layout()
                    .withState(problem.point(), moving != null ? moving.state() : Expr.constant(plant.steadyState()));
            margins = margins.min(Graphs.substitute(breaches, Map.of(problem.point(), goal))
                    .times(-0.5)
                    .max(Expr.ZERO)
                    .frozen());
        }
        Expr excess = breaches.plus(margins).max(Expr.ZERO);
        Expr firmness = Expr.constant(boundaries.limits().stream()
                .mapToDouble(limit -> Math.pow(LATER, Math.max(0, limit.order() - 2)))
                .toArray());
        return excess.square()
                .plus(KNEE * KNEE)
                .apply(Op.SQRT)
                .plus(-KNEE)
                .dot(firmness)
                .times(plant.units().cost());
    }
}
