package pilambda.internal.rollout;

import java.util.List;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Goal;
import pilambda.internal.formula.Program;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.problem.Problem;

/**
 * The cost that is still to come where a rollout stops, before discount. Every meter uses this one rule.
 *
 * <ul>
 *   <li>At a target or a horizon it is the terminal cost.
 *   <li>Near a goal it is the local value, which comes from the Riccati solution.
 *   <li>Anywhere else, the running cost is taken to go on as it is.
 * </ul>
 *
 * <p>It serves one thread at a time.
 */
public final class Tail {
    private final AnalysedProblem analysed;
    private final Program.Caller terminal;

    /** The tail of the user's own cost. */
    public Tail(AnalysedProblem analysed) {
        this(analysed, analysed.problem().posed());
    }

    /** @param problem gives the terminal cost, which may hold a penalty for {@code final} */
    Tail(AnalysedProblem analysed, Problem problem) {
        this.analysed = analysed;
        terminal =
                new Program(List.of(problem.point()), List.of(problem.formulas().terminal())).caller();
    }

    public double terminalCost(double[] point) {
        return terminal.call(point)[0][0];
    }

    /**
     * The cost from the point at which a trajectory ended.
     *
     * @param rate the running cost that is assumed to continue, if the point is not at a target, at the horizon or near
     *     a goal
     * @param remaining for how long it continues: 0 if it has died out, and infinity if it never does. With a discount
     *     this is ignored, and the tail is rate/ρ.
     */
    double cost(Trajectory.End reason, double[] point, double rate, double remaining) {
        if (reason == Trajectory.End.ARRIVED || reason == Trajectory.End.HORIZON) {
            return terminalCost(point);
        }
        Goal goal = analysed.termination().goal();
        if (goal != null && goal.distance(point) < Goal.NEAR) {
            return goal.localValue(point);
        }
        double discount = analysed.problem().discount();
        if (discount > 0) {
            return rate / discount;
        }
        return Double.isFinite(remaining) ? rate * remaining : Double.POSITIVE_INFINITY;
    }
}
