package pilambda.internal.evaluation;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.Complex_F64;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Failure;
import pilambda.internal.input.Limits;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.riccati.Riccati;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;

/**
 * What can be said about a controller with no reference. Costs have the internal sign.
 *
 * @param outcomes of the starts that can keep the constraints
 * @param feasible the share of all starts that can
 * @param regulator the same starts under LQR; none if there is no Riccati solution
 * @param poles the closed loop's eigenvalues at the goal; none if there is no goal, or the law jumps there
 * @param gap the cost above the optimum
 */
public record Evidence(
        Residual residual,
        List<Outcome> outcomes,
        double feasible,
        List<Outcome> regulator,
        List<Complex_F64> poles,
        GapEstimate gap) {

    public static Evidence gather(
            Policy policy, Optimum optimum, double[][] starts, double[][] further, Workers workers) {
        List<Outcome> outcomes = optimum.feasible(Rollouts.of(policy, workers).measure(starts), workers);
        if (outcomes.isEmpty()) {
            throw new Failure("No control was found that " + optimum.duty() + " from any of the " + starts.length
                    + " starts; try more with --starts, or narrow the ranges.");
        }
        Expr regulator = policy.loop().model().regulator();
        return new Evidence(
                Residual.of(policy, Residual.POINTS, workers),
                outcomes,
                policy.loop().model().sampler().shareWithinConstraints() * outcomes.size() / starts.length,
                regulator == null
                        ? List.of()
                        : Rollouts.of(policy.replacedBy(regulator), workers).measure(Outcome.starts(outcomes)),
                poles(policy),
                GapSurvey.of(policy, optimum, outcomes, further, workers));
    }

    /**
     * The worst outcome. Starts that were not stabilised or that broke a constraint rank as worse than all others.
     * Within each group, the worst is the one whose cost is furthest above its predicted value.
     */
    public Outcome worst() {
        return Collections.max(
                outcomes,
                Comparator.comparing((Outcome outcome) -> !outcome.stabilised() || !outcome.keepsConstraints())
                        .thenComparingDouble(outcome -> outcome.cost() - outcome.predicted()));
    }

    private static List<Complex_F64> poles(Policy policy) {
        AnalysedProblem analysed = policy.analysed();
        int d = analysed.problem().dimension();
        if (!analysed.termination().hasGoal()
                || policy.switches()
                || !policy.isNominal()
                || policy.loop().scenario().hasEvents()
                || d > Limits.QUICK_DIMENSION) {
            return List.of();
        }
        double[] goal = analysed.problem().layout().point(analysed.steadyState(), 0);
        double[] sizes = analysed.units().state();
        double step = 1e-7;
        List<Snapshot> seen = Snapshot.taker(policy)
                .apply(IntStream.range(0, 2 * d)
                        .mapToObj(k -> Vectors.moved(goal, k / 2, (k % 2 == 0 ? step : -step) * sizes[k / 2]))
                        .toArray(double[][]::new));
        return Riccati.eigenvalues(new SimpleMatrix(
                d,
                d,
                true,
                Vectors.of(
                        d * d,
                        k -> (seen.get(2 * (k % d)).flow()[k / d]
                                        - seen.get(2 * (k % d) + 1).flow()[k / d])
                                / (2 * step * sizes[k / d]))));
    }
}
