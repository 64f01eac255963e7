package pilambda.internal.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.Termination;
import pilambda.internal.config.Settings;
import pilambda.internal.evaluation.Figures;
import pilambda.internal.evaluation.FiniteMean;
import pilambda.internal.evaluation.GapEstimate;
import pilambda.internal.evaluation.Residual;
import pilambda.internal.evaluation.Success;
import pilambda.internal.input.Words;
import pilambda.internal.model.StopReason;
import pilambda.internal.model.Verdict;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.training.PolicyIteration;
import pilambda.internal.training.TrainingTask;

/**
 * Writes the verdict on a measured controller: whether it is usable, what is wrong with it, and what the user can do
 * about that.
 *
 * @param resumable whether the run got as far as a checkpoint
 */
public record Judgement(TrainingTask task, StopReason stop, double seconds, boolean resumable) {
    public Judgement(TrainingTask task, PolicyIteration.Result result) {
        this(task, result.stop(), result.seconds(), result.state().iteration() > 0);
    }

    /** Where the law came from. */
    enum Origin {
        FIT,
        /**
         * A fit that is clearly worse than the starting policy. It is returned all the same, because that policy cannot
         * be stored in a model.
         */
        BEATEN_FIT,
        /** LQR, which training has shown to be as good as any law. */
        OPTIMAL_LQR,
        /** LQR or the policy of the Riccati value, since no fit was as good. */
        FALLBACK
    }

    /** The mean absolute error of the predicted values over the mean absolute cost, on the starts that are not lost. */
    static double valueError(List<Outcome> outcomes) {
        return Vectors.mean(outcomes.stream()
                        .mapToDouble(one -> Math.abs(one.cost() - one.predicted()))
                        .toArray())
                / Vectors.positiveOr(Outcome.typicalCost(outcomes), 1);
    }

    Verdict verdict(Origin origin, Measurement measured, Residual residual) {
        int sign = task.problem().sign();
        List<Outcome> own = measured.own();
        List<Outcome> lqr = measured.lqr();
        double imprecise = (double) IntStream.range(0, own.size())
                        .filter(k -> !own.get(k).precise()
                                || (!lqr.isEmpty() && !lqr.get(k).precise()))
                        .count()
                / own.size();

        Verdict.Basis basis = new Verdict.Basis(
                seconds,
                own.size(),
                imprecise,
                residual.undefined(),
                valueError(own),
                FiniteMean.of(own, lqr, sign),
                task.problem().hasLimits() || measured.feasible() < 1
                        ? new Verdict.Keeping(measured.feasible(), Outcome.violation(own), Outcome.violation(lqr))
                        : null,
                task.problem().hasTarget() ? Outcome.reached(own) : null,
                task.problem().hasNoise() ? new Verdict.Errors(Outcome.meanError(own), Outcome.meanError(lqr)) : null,
                null);
        String failure = failure(origin, own);
        return new Verdict(
                failure.isEmpty() ? status(origin) : Verdict.Status.FAILED,
                stop,
                failure.isEmpty() ? remark(origin, measured, basis) : failure,
                residual.mean(),
                sign * Outcome.meanCost(own),
                Outcome.share(own, Outcome::stabilised),
                sign * Outcome.meanCost(lqr),
                Outcome.share(lqr, Outcome::stabilised),
                basis);
    }

    private Verdict.Status status(Origin origin) {
        if (stop == StopReason.INTERRUPTED) {
            return Verdict.Status.UNFINISHED;
        }
        return origin == Origin.FALLBACK ? Verdict.Status.FALLBACK : Verdict.Status.OK;
    }

    /** A verdict with the measured cost above the optimum, which outranks what the value's error suggests. */
    Verdict with(Verdict verdict, GapEstimate gap, GapEstimate.@Nullable Excess fromStart) {
        Verdict.Basis before = requireNonNull(verdict.basis());
        Verdict.Basis basis = before.with(new Verdict.Optimality(
                gap.gap(), gap.starts(), gap.worst(), fromStart, task.problem().hasNoise() ? gap.error() : null));
        String remark = verdict.remark();
        if (basis.isNear() && Double.isFinite(verdict.cost())) {
            remark = verdict.status() == Verdict.Status.FALLBACK
                    ? "No fit was better than the starting policy or LQR, which is near the optimum, so the model holds that."
                    : before.isDoubtful()
                            ? "The law is near the optimum, but its value misses the closed-loop "
                                    + task.problem().objective() + " by " + Words.percent(basis.valueError()) + "."
                            : verdict.stabilised() < 1 ? "" : remark;
        } else if (basis.isFar() && remark.isEmpty()) {
            remark = toDoBetter();
        }
        return new Verdict(
                verdict.status(),
                verdict.stop(),
                remark,
                verdict.residual(),
                verdict.cost(),
                verdict.stabilised(),
                verdict.lqrCost(),
                verdict.lqrStabilised(),
                basis);
    }

    /** The verdict's message for a usable controller: any warnings about it, followed by advice. */
    private String remark(Origin origin, Measurement measured, Verdict.Basis basis) {
        List<String> remarks = new ArrayList<>();
        if (!task.settings().loop().safeguard() && measured.excess(task.analysed()) > 0) {
            remarks.add("LQR does better. With training.safeguard, the model would hold that.");
        }
        if (basis.isDoubtful() && task.problem().manoeuvre().period() > 0) {
            remarks.add("The value is for continuous feedback, and misses the sampled loop's "
                    + task.problem().objective() + " by " + Words.percent(basis.valueError())
                    + ". Train without the period, to see whether that is too long.");
        } else if (basis.isDoubtful()) {
            remarks.add(
                    advised("The value misses the closed-loop " + task.problem().objective() + " by "
                            + Words.percent(basis.valueError()) + ", so policy iteration has not converged"));
        } else if (origin == Origin.FALLBACK || Outcome.share(measured.own(), Outcome::stabilised) < 1) {
            remarks.add(toDoBetter());
        } else if (origin == Origin.OPTIMAL_LQR) {
            remarks.add("Training found nothing better than the Riccati solution, so the model holds that.");
        }
        return String.join(" ", remarks).strip();
    }

    private String failure(Origin origin, List<Outcome> outcomes) {
        Problem problem = task.problem();
        Termination termination = task.analysed().termination();
        double lost = Outcome.share(outcomes, Outcome::isLost);
        if (stop == StopReason.DIVERGED) {
            return nothing();
        }
        if (outcomes.isEmpty()) {
            return "No control was found that " + task.optimum().duty()
                    + " from any of the starts: narrow the ranges, or give problem.starts.";
        }
        if (Outcome.share(outcomes, one -> one.cost() == Double.NEGATIVE_INFINITY) > termination.tolerableLoss()) {
            return "The " + problem.objective() + " has no optimum: its total improves without bound as time goes on. "
                    + (problem.discount() > 0
                            ? "Raise problem.discount, or set problem.horizon."
                            : "Set problem.discount or problem.horizon.");
        }

        if (problem.isEndless()
                && !termination.hasGoal()
                && !termination.mustArrive()
                && lost > termination.tolerableLoss()) {
            return "No steady state was found to settle at, so the undiscounted total is not finite: set problem.discount or problem.horizon, or name one in problem.equilibrium.";
        }
        List<String> faults = faults(origin, outcomes);
        return faults.isEmpty() ? "" : advised(String.join(". ", faults));
    }

    /** All that makes a controller unusable, and that more training might mend. */
    private List<String> faults(Origin origin, List<Outcome> outcomes) {
        List<String> faults = new ArrayList<>();
        Success success = Success.of(task.analysed());
        double lost = Outcome.share(outcomes, Outcome::isLost);
        if (success == Success.SETTLES && Outcome.share(outcomes, Outcome::stabilised) == 0) {
            faults.add("The controller stabilises none of the starts");
        } else if (lost > task.analysed().termination().tolerableLoss()) {
            faults.add("From " + Words.percent(lost) + " of the starts the state "
                    + (success == Success.ARRIVES
                            ? (task.problem().manoeuvre().free() ? "never meets 'final'" : "never meets 'until'")
                            : "runs away, never settles, or leaves the domain of a formula"));
        }
        double broken = 1 - Outcome.share(outcomes, Outcome::keepsConstraints);
        if (broken > 0) {
            Outcome worst = Collections.max(
                    outcomes,
                    Comparator.comparingDouble(
                            one -> one.diagnostics().violation().breach()));
            faults.add("The controller " + (task.problem().hasConstraints() ? "breaks a constraint" : "misses 'final'")
                    + " from " + Words.percent(broken) + " of the feasible starts. From "
                    + Axis.assignments(task.problem().layout().variables(), worst.start()) + " it "
                    + Figures.describe(worst.diagnostics().violation(), task.analysed()));
        }
        if (origin == Origin.BEATEN_FIT) {
            faults.add("No fit was as good as the starting policy");
        }
        return faults;
    }

    /** The message for a run that ended without a usable fit: why it did, and what to try. */
    public String nothing() {
        return advised(
                stop == StopReason.DIVERGED
                        ? "Training diverged"
                        : "Training stopped before its first fit, because " + stop.reason());
    }

    /** A finding as a sentence, with any advice. */
    private String advised(String finding) {
        return finding + (advice().isEmpty() ? "." : ": " + advice());
    }

    private String toDoBetter() {
        return advice().isEmpty() ? "" : "To do better, " + advice();
    }

    /** What to change, if something is known to have held the run back. Otherwise it is empty. */
    private String advice() {
        Settings settings = task.settings();
        if (stop == StopReason.TIME_LIMIT || stop == StopReason.INTERRUPTED) {
            return (resumable ? "go on with --resume" : "train again with --overwrite")
                    + ", and allow more time with --time-limit.";
        }
        if (!settings.loop().safeguard()) {
            return "set training.safeguard to true, or give a stabilising training.initial_policy.";
        }
        if (settings.fit().learningRate().isPresent()) {
            return "lower training.learning_rate, or leave it out.";
        }
        if (stop == StopReason.ITERATIONS) {
            return "raise training.iterations, or leave it out.";
        }
        return "";
    }
}
