package pilambda.internal.trajopt;

import java.util.Map;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Analysis;
import pilambda.internal.analysis.Goal;
import pilambda.internal.analysis.TimeScales;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Op;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.prior.Priors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/** Stands for the rest of a trajectory that never ends, from where the optimiser cuts it off. Thread-safe. */
final class OpenEnd {
    /** With a goal, the first cut is after so many time scales. By then most trajectories are where LQR is accurate. */
    private static final double SETTLING = 12;

    /**
     * Without a goal, the end pays so many typical values for each half-range that it lies from the centre. That is discounted to
     * nearly nothing, but it keeps the last stretch from running up a debt that would never be paid.
     */
    private static final double ANCHOR = 100;

    /** That cut is so many times as late as the one where the discount leaves 1e-4. It then leaves 1e-6, and the anchor weighs 1e-4. */
    private static final double FADING = 1.5;

    private final Analysis analysis;
    private final AnalysedProblem analysed;
    private final Problem problem;

    OpenEnd(Analysis analysis) {
        this.analysis = analysis;
        analysed = analysis.analysed();
        problem = analysed.problem();
    }

    AnalysedProblem analysed() {
        return analysed;
    }

    /** Whether a trajectory that never ends can have a finite cost. */
    boolean isFinite() {
        return problem.discount() > 0 || analysed.termination().hasGoal();
    }

    /** What the optimiser pays at the cut, as a graph of the point. */
    Expr cost() {
        if (analysed.termination().hasGoal()) {
            return Priors.of(analysis, true, Mechanisms.where(any -> false)).firstValue();
        }
        Expr middle = Expr.constant(Axis.collect(problem.states(), Axis::middle));
        Expr open = Expr.constant(Axis.collect(problem.states(), axis -> axis.periodic() ? 0 : 1 / axis.half()));
        Expr offset = analysed.cyclic()
                .reduced(problem.layout().state(problem.point()))
                .minus(middle)
                .times(open);
        return offset.square().sum().plus(1).apply(Op.SQRT).times(ANCHOR * analysed.valueUnit());
    }

    /** The running cost that is left out of the value, for a point's inputs. */
    double steadyCost(double[] point) {
        return Graphs.substitute(analysed.steadyCost(), Map.of(problem.point(), Expr.constant(point)))
                .at(0);
    }

    double firstDuration() {
        TimeScales times = analysed.times();
        return analysed.termination().hasGoal() ? SETTLING * times.time() : FADING * times.duration();
    }

    /** The cost from the cut on, before discount, given the running cost there. */
    double tail(double[] point, double rate) {
        Goal goal = analysed.termination().goal();
        double[] reduced = analysed.cyclic().reduced(point);
        return goal != null && (problem.discount() == 0 || goal.distance(reduced) < 1)
                ? goal.localValue(reduced)
                : rate / problem.discount();
    }

    /** About how far off {@link #tail} may be. The error of a local value grows with the cube of the offset from the goal. */
    double doubt(double[] point) {
        double distance = analysed.termination().distance(analysed.cyclic().reduced(point));
        return analysed.valueUnit() * Math.min(1, analysed.hasLqr() ? distance * Math.sqrt(distance) : distance);
    }
}
