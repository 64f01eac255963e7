package pilambda.internal.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.evaluation.Comparison;
import pilambda.internal.evaluation.Residual;
import pilambda.internal.evaluation.Score;
import pilambda.internal.formula.Expr;
import pilambda.internal.law.ControlLaw;
import pilambda.internal.model.Verdict;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.survey.HeldOutStarts;
import pilambda.internal.training.PolicyIteration;
import pilambda.internal.training.TrainingState;
import pilambda.internal.training.TrainingTask;
import pilambda.internal.trajopt.Feasibility;
import pilambda.internal.value.Architecture;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Normalisation;
import pilambda.internal.value.ValueFunction;

/**
 * Decides what a run hands back, and measures it on starts that had no part in training or in choosing among fits. They
 * decide one thing only: a law that is worse than LQR on them is replaced by LQR.
 */
public final class ModelSelection {
    /** Starts are measured in groups, for as long as there is time. The first group is small, since it always is. */
    private static final int FIRST_STARTS = 8;

    private static final int GROUP = 16;

    /** Points for the residual once time is up. */
    private static final int FEW_POINTS = 200;

    /** As shares of a typical cost: a difference too small to print, one that is a tie, and one that is a clear defeat. */
    private static final double UNSEEN = 5e-7;

    private static final double TIE = 1e-4;
    private static final double DEFEAT = 1e-2;

    /** A score integrates the residual, to a few tolerances. So it is uncertain by this share of its value error. */
    private static final double ESTIMATE_ERROR = 5e-3;

    /** Under noise it is a mean over a hundred paths or more, each of which is about as uncertain as the value is wrong. */
    private static final double NOISY_ERROR = 0.2;

    /** Smoothing makes the scores of a switching law noisier: by this factor, and by this share of its value error. */
    private static final double SWITCH_NOISE = 10;

    private static final double SWITCH_ERROR = 0.05;

    /** A controller that is ready to be saved. */
    public record Selected(FittedNetwork fitted, ControlLaw law, ValueFunction value, Verdict verdict) {}

    private final TrainingTask task;
    private final AnalysedProblem analysed;
    private final NetworkSource networks;
    private final Workers workers;
    private final BooleanSupplier late;

    /** A selection that measures fewer starts once {@code late} says that its time is up. */
    public ModelSelection(TrainingTask task, NetworkSource networks, Workers workers, BooleanSupplier late) {
        this.task = task;
        this.analysed = task.analysed();
        this.networks = networks;
        this.workers = workers;
        this.late = late;
    }

    /** Whether the best fit scored at least as well as the starting policy. With the safeguard off, any fit has. */
    public static boolean hasImproved(TrainingState state) {
        TrainingState.Best best = state.standing().best();
        AnalysedProblem analysed = state.current().fitted().network().analysed();
        Score first = state.standing().first();
        double tie = analysed.structure().jumps()
                ? SWITCH_NOISE * TIE * first.size() + SWITCH_ERROR * first.valueError()
                : TIE * first.size()
                        + (analysed.problem().hasNoise() ? NOISY_ERROR : ESTIMATE_ERROR) * first.valueError();
        return best != null && !(Comparison.ofResults(analysed).excess(best.score(), first) > tie);
    }

    private boolean isGuarded() {
        return task.settings().loop().safeguard();
    }

    /** A network that is the Riccati value and nothing more. */
    private FittedNetwork riccatiValue(TrainingState state) {
        Architecture least = new Architecture(
                Architecture.Type.MLP, Architecture.Form.ANCHORED, List.of(1), Architecture.Activation.TANH, 0, "");
        Normalisation normalisation =
                state.current().fitted().network().normalisation().withValue(analysed.valueUnit(), 0);
        return FittedNetwork.silent(task.recipe().with(least).network(normalisation, true));
    }

    /**
     * Null if there is nothing to hand back.
     *
     * @param start gives the policy that the run started from
     */
    public @Nullable Selected select(PolicyIteration.Result result, Supplier<Policy> start) {
        TrainingState state = result.state();
        TrainingState.Best best = state.standing().best();
        boolean anchored = analysed.termination().hasGoal()
                || analysed.termination().hasFixedHorizon()
                || analysed.problem().hasNoise();
        boolean holdsRiccati = isGuarded()
                && analysed.hasLqr()
                && anchored
                && task.settings().start().riccati()
                && task.warmStart() == null;
        if (best == null && !holdsRiccati) {
            return null;
        }
        boolean trained = best != null && (hasImproved(state) || !holdsRiccati || !startsFromRiccati(start));
        FittedNetwork fitted = best != null && trained ? best.fitted() : riccatiValue(state);
        ControlLaw law = ControlLaw.minimising(analysed.survey());
        Policy policy = Policy.of(analysed, law, networks.value(fitted));
        Expr regulator = analysed.regulator();
        Measurement measured = measure(policy, regulator == null ? null : policy.replacedBy(regulator));
        Judgement judgement = new Judgement(task, result);
        double excess = measured.excess(analysed);
        if (isGuarded() && excess > UNSEEN) {
            return regulated(state, measured, trained && excess < TIE, judgement);
        }
        boolean beaten = trained && isGuarded() && !hasImproved(state) && isBeaten(measured.own(), start);
        Judgement.Origin origin =
                beaten ? Judgement.Origin.BEATEN_FIT : trained ? Judgement.Origin.FIT : standIn(state, policy);
        return new Selected(fitted, law, policy.value(), judgement.verdict(origin, measured, residual(policy)));
    }

    private boolean startsFromRiccati(Supplier<Policy> start) {
        return late.getAsBoolean() || start.get().loop().isGreedy();
    }

    /**
     * LQR's law, with whichever value predicts its costs better: Riccati's or the best fit's.
     *
     * @param confirmed whether training came to the same cost
     */
    private Selected regulated(TrainingState state, Measurement measured, boolean confirmed, Judgement judgement) {
        TrainingState.Best best = state.standing().best();
        FittedNetwork fitted = Stream.concat(
                        Stream.of(riccatiValue(state)), Stream.ofNullable(best).map(TrainingState.Best::fitted))
                .min(Comparator.comparingDouble(
                        one -> Judgement.valueError(predictedBy(networks.value(one), measured.lqr()))))
                .orElseThrow();
        ControlLaw law = ControlLaw.regulating(analysed.survey(), requireNonNull(analysed.regulator()));
        Policy policy = Policy.of(analysed, law, networks.value(fitted));
        List<Outcome> outcomes = predictedBy(policy.value(), measured.lqr());
        Judgement.Origin origin = confirmed ? Judgement.Origin.OPTIMAL_LQR : standIn(state, policy);
        return new Selected(
                fitted,
                law,
                policy.value(),
                judgement.verdict(origin, new Measurement(outcomes, outcomes, measured.feasible()), residual(policy)));
    }

    /**
     * A law that training did not make is still optimal if it is the minimiser of its own value, and that solves the HJB
     * equation. But a user who asked for another architecture is told that the model does not hold it.
     */
    private Judgement.Origin standIn(TrainingState state, Policy policy) {
        boolean solves = state.standing().best() != null
                && task.recipe().architecture().isDefaultKind()
                && Residual.of(Policy.of(analysed, policy.value()), FEW_POINTS, workers)
                                .mean()
                        < TIE * analysed.units().cost();
        return solves ? Judgement.Origin.OPTIMAL_LQR : Judgement.Origin.FALLBACK;
    }

    private List<Outcome> predictedBy(ValueFunction value, List<Outcome> outcomes) {
        List<Snapshot> seen = Snapshot.of(
                Policy.of(analysed, value),
                outcomes.stream().map(Outcome::start).toArray(double[][]::new),
                workers);
        return IntStream.range(0, outcomes.size())
                .mapToObj(k -> outcomes.get(k).predicting(seen.get(k).value()))
                .toList();
    }

    /** Whether the starting policy, which no model can hold, is clearly better when both are measured. */
    private boolean isBeaten(List<Outcome> own, Supplier<Policy> start) {
        List<Outcome> few =
                own.subList(0, Math.min(own.size(), late.getAsBoolean() ? FIRST_STARTS : FIRST_STARTS + GROUP));
        return Measurement.excess(
                        analysed, few, Rollouts.of(start.get(), workers).measure(Outcome.starts(few)))
                > DEFEAT;
    }

    private Residual residual(Policy policy) {
        return Residual.of(policy, late.getAsBoolean() ? FEW_POINTS : Residual.POINTS, workers);
    }

    /** Measures the starts in groups, until all are done or the time is up. */
    private Measurement measure(Policy own, @Nullable Policy rival) {
        double[][] starts = HeldOutStarts.of(analysed.survey()).verdict();

        double feasible = 1;
        double within = analysed.sampler().shareWithinConstraints();
        List<Outcome> ours = new ArrayList<>();
        List<Outcome> theirs = new ArrayList<>();
        try {
            for (int tried = 0; tried < starts.length; ) {
                double[][] group = Arrays.copyOfRange(
                        starts, tried, Math.min(starts.length, tried + (ours.isEmpty() ? FIRST_STARTS : GROUP)));
                List<Outcome> measured =
                        Feasibility.among(analysed, Rollouts.of(own, workers).measure(group), workers);
                theirs.addAll(
                        rival == null ? List.of() : Rollouts.of(rival, workers).measure(Outcome.starts(measured)));
                ours.addAll(measured);
                tried += group.length;
                feasible = within * ours.size() / tried;
                workers.cancelWhen(() -> !measured.isEmpty() && late.getAsBoolean());
            }
        } catch (CancellationException e) {
            return new Measurement(ours, theirs, feasible);
        } finally {
            workers.cancelWhen(() -> false);
        }
        return new Measurement(ours, theirs, feasible);
    }
}
