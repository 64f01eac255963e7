package pilambda.internal.labels;

import java.util.Map;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Goal;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Op;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Boundaries;

/**
 * The term that training adds to the running cost for broken constraints. It teaches the network to keep clear of states from which it is
 * too late for the law's own barriers.
 */
public final class Penalty {
    /**
     * Unless a constraint's relative degree is 0 or 1, its penalty begins this share of its scale before the limit. The
     * control reaches such a constraint only through other states, so the margin leaves room for the error of the fit.
     */
    private static final double MARGIN = 0.03;

    /**
     * The penalty for a breach e is √(e² + KNEE²) − KNEE, with e as a share of the constraint's scale. It is quadratic
     * for small breaches, and linear beyond this one, so that hopeless starts do not swamp the labels.
     */
    private static final double KNEE = 0.05;

    private Penalty() {}

    /**
     * The penalty at a weight of 1, as a graph of the point. If the goal lies close to a constraint, the margin shrinks to at most half of the goal's
     * clearance, so that the penalty is 0 at the goal and does not move it.
     */
    public static Expr of(AnalysedProblem analysed) {
        Problem problem = analysed.problem();
        if (!problem.hasConstraints()) {
            return Expr.ZERO;
        }
        Boundaries boundaries = analysed.survey().boundaries();
        Expr breaches = boundaries.stateBreaches(problem);
        Expr margins = Expr.constant(boundaries.limits().stream()
                .mapToDouble(limit -> hasMargin(problem, limit) ? MARGIN : 0)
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
        return excess.square()
                .plus(KNEE * KNEE)
                .apply(Op.SQRT)
                .plus(-KNEE)
                .sum()
                .times(analysed.units().cost());
    }

    /** No constraint has a margin if there is a {@code final}, since that may lie on one. */
    public static boolean hasMargin(Problem problem, Boundaries.Limit limit) {
        return limit.relativeDegree() != 0
                && limit.relativeDegree() != 1
                && !problem.manoeuvre().hasFinal();
    }
}
