package pilambda.internal.labels;

import java.util.Map;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Goal;
import pilambda.internal.analysis.Termination;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Op;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Boundaries;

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
     * @param growth the factor by which a constraint's weight grows with each relative degree beyond 2
     */
    public record Weights(double constraints, double guidance, double lateGuidance, double growth) {
        public static final Weights NONE = new Weights(0, 0, 0, 1);
    }

    private Penalty() {}

    /** As a graph of the point: for the constraints and then for the distance from a target, each at a weight of 1. */
    static Expr of(AnalysedProblem analysed, double growth) {
        Problem problem = analysed.problem();
        Expr distance = analysed.termination().kind() == Termination.Kind.TARGET
                ? analysed.survey()
                        .boundaries()
                        .targetDistance(problem)
                        .max(Expr.ZERO)
                        .plus(NEAR * NEAR)
                        .apply(Op.SQRT)
                        .plus(-NEAR)
                        .times(analysed.units().cost())
                : Expr.ZERO;
        return Expr.concat(ofConstraints(analysed, growth), distance);
    }

    /** It is 0 at a goal. */
    private static Expr ofConstraints(AnalysedProblem analysed, double growth) {
        Problem problem = analysed.problem();
        if (!problem.hasConstraints()) {
            return Expr.ZERO;
        }
        Boundaries boundaries = analysed.survey().boundaries();
        Expr breaches = boundaries.stateBreaches(problem);
        Expr margins = Expr.constant(boundaries.limits().stream()
                .mapToDouble(limit -> limit.relativeDegree() == 0 || limit.relativeDegree() == 1 ? 0 : MARGIN)
                .toArray());
        Goal rest = analysed.termination().goal();
        if (rest != null) {
            Expr goal = problem.layout().withState(problem.point(), rest.state());
            margins = margins.min(Graphs.substitute(breaches, Map.of(problem.point(), goal))
                    .times(-0.5)
                    .max(Expr.ZERO)
                    .frozen());
        }
        Expr excess = breaches.plus(margins).max(Expr.ZERO);
        Expr firmness = Expr.constant(boundaries.limits().stream()
                .mapToDouble(limit -> Math.pow(growth, Math.max(0, limit.relativeDegree() - 2)))
                .toArray());
        return excess.square()
                .plus(KNEE * KNEE)
                .apply(Op.SQRT)
                .plus(-KNEE)
                .dot(firmness)
                .times(analysed.units().cost());
    }
}
