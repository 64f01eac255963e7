package pilambda.internal.training;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.evaluation.Optimum;
import pilambda.internal.evaluation.Score;
import pilambda.internal.formula.Expr;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollout;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.rollout.Tail;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.survey.HeldOutStarts;
import pilambda.internal.trajopt.TrajectoryOptimiser;

/** Scores policies on the validation starts, which are the same for every run on a problem. Training draws its own. */
final class Scorer {

    /** The estimate integrates the HJB residual, which is small, so a loose tolerance gives a close cost. */
    private static final double TOLERANCE = 1e-3;

    /** Well below the tolerance of the constraints, so that the integrator's own error breaks none. */
    private static final double CONSTRAINED_TOLERANCE = Boundaries.TOLERANCE / 20;

    /** Starts are examined in groups of this many, until the optimiser has done the work of so many seconds. */
    private static final int GROUP = 16;

    private static final double FEASIBILITY_SECONDS = 3;

    /** It goes on for five times as long if fewer starts than this are known to be feasible, since a score needs some tens. */
    private static final int FEWEST = 64;

    private static final double MOST_FEASIBILITY_SECONDS = 5 * FEASIBILITY_SECONDS;

    /** Among so many starts, losing this share more than a rival is beyond chance. */
    private static final int FIRST_FEW = 24;

    private static final double FAR_WORSE = 0.35;

    private final Optimum optimum;
    private final Workers workers;

    private final AnalysedProblem analysed;
    private final double[][] candidates;
    private double @Nullable [][] feasible;
    private double regret = Double.POSITIVE_INFINITY;

    /**
     * The unit in which failures and broken constraints are charged: one {@link AnalysedProblem#valueUnit value unit},
     * plus the range of the terminal cost over the starts.
     */
    private final double unit;

    Scorer(TrainingTask task, Workers workers) {
        this.workers = workers;
        analysed = task.analysed();
        optimum = task.optimum();

        candidates = HeldOutStarts.of(analysed.survey()).validation();
        Tail tail = new Tail(analysed);
        double[] terminal = Vectors.of(candidates.length, k -> tail.terminalCost(candidates[k]));
        unit = analysed.valueUnit()
                + Vectors.positiveOr(Vectors.quantile(terminal, 1) - Vectors.quantile(terminal, 0), 0);
    }

    /** The starts that are feasible, or all if none is known to be. */
    private synchronized double[][] starts() {
        if (feasible == null) {
            double[][] kept = optimum.hasConditions() ? feasibleStarts() : candidates;
            feasible = kept.length > 0 ? kept : candidates;
        }
        return feasible;
    }

    /** The safety filter shows most starts to be feasible, and the optimiser is asked about the others for as long as that is cheap. */
    private double[][] feasibleStarts() {
        Expr regulator = analysed.regulator();
        Rollout filtered = Rollouts.of(
                Policy.fixed(analysed, regulator != null ? regulator : Expr.constant(analysed.steadyControl())),
                workers);
        List<double[]> kept = new ArrayList<>();
        double spent = 0;
        for (int from = 0;
                from < candidates.length
                        && (spent < FEASIBILITY_SECONDS || (kept.size() < FEWEST && spent < MOST_FEASIBILITY_SECONDS));
                from += GROUP) {
            double[][] group = Arrays.copyOfRange(candidates, from, Math.min(candidates.length, from + GROUP));
            List<Outcome> tried = regulator == null && analysed.termination().mustArrive()
                    ? List.of()
                    : filtered.estimate(group, CONSTRAINED_TOLERANCE);
            TrajectoryOptimiser.@Nullable Attempt[] attempts = new TrajectoryOptimiser.Attempt[group.length];
            workers.forEach(
                    group.length,
                    () -> k -> attempts[k] = !tried.isEmpty()
                                    && !tried.get(k).isLost()
                                    && tried.get(k).diagnostics().violation().breach() < Boundaries.TOLERANCE / 4
                            ? null
                            : optimum.anyTrajectory(group[k], workers));
            for (int k = 0; k < group.length; k++) {
                TrajectoryOptimiser.Attempt attempt = attempts[k];
                spent += attempt == null ? 0 : attempt.seconds();
                if (attempt == null || attempt.found() != null) {
                    kept.add(group[k]);
                }
            }
        }
        return kept.toArray(double[][]::new);
    }

    /**
     * Scores a policy by the quick estimate of its costs.
     *
     * @param rival the share of starts that the best policy so far stabilises
     */
    Score score(Policy policy, double rival) {
        return Score.of(estimated(policy, rival), unit, analysed.termination().mustArrive());
    }

    /** The score of a law that has no value estimate. Its whole cost is integrated, which calls for the tighter tolerance. */
    Score scoreWithoutValue(Policy policy) {
        return Score.of(
                Rollouts.of(policy, workers).simulate(starts(), CONSTRAINED_TOLERANCE),
                unit,
                analysed.termination().mustArrive());
    }

    /** From now on a start counts as lost once it has cost this much more than its estimate, which saves following it further. */
    void giveUpAt(double other) {
        regret = other;
    }

    /** A start that is lost takes long to follow. So a policy that loses far more of the first few than its rival is judged on those alone. */
    private List<Outcome> estimated(Policy policy, double rival) {
        Rollout rollout = Rollouts.of(policy, workers);
        double tolerance = analysed.problem().hasLimits() ? CONSTRAINED_TOLERANCE : TOLERANCE;
        double[][] all = starts();
        int few = rival > FAR_WORSE && !analysed.problem().hasNoise() ? Math.min(FIRST_FEW, all.length) : all.length;
        List<Outcome> first = rollout.estimate(Arrays.copyOf(all, few), tolerance, regret);
        if (few == all.length
                || Outcome.share(first, one -> one.stabilised() && one.keepsConstraints()) < rival - FAR_WORSE) {
            return first;
        }
        return Stream.concat(
                        first.stream(),
                        rollout.estimate(Arrays.copyOfRange(all, few, all.length), tolerance, regret).stream())
                .toList();
    }
}
