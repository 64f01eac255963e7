package pilambda.internal.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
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
import pilambda.internal.law.LawKind;
import pilambda.internal.model.Verdict;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.problem.NamedStart;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.survey.HeldOutStarts;
import pilambda.internal.training.Actor;
import pilambda.internal.training.PolicyIteration;
import pilambda.internal.training.TrainingState;
import pilambda.internal.training.TrainingTask;
import pilambda.internal.value.Architecture;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Normalisation;
import pilambda.internal.value.ValueFunction;

/**
 * Decides what a run hands back, and measures it on starts that had no part in training or in choosing among fits. They
 * decide one thing only: a law that is worse than LQR on them is replaced by LQR.
 */
public final class ModelSelection {
    /**
     * Starts are measured in groups, for as long as there is time. The first group has this many. It is small, because
     * it is measured even if the time is already up.
     */
    private static final int FIRST_STARTS = 8;

    /** The starts in each later group. A group that the time limit interrupts is thrown away, so little is lost. */
    private static final int GROUP = 16;

    /** The number of points for a quick figure of the HJB residual, as when the time is up. */
    private static final int FEW_POINTS = 200;

    /**
     * LQR replaces the trained law if it is cheaper by more than this share of a typical cost. A smaller difference
     * would not show in the printed figures.
     */
    private static final double UNSEEN = 5e-7;

    /**
     * Two costs that differ by less than this share of a typical one count as equal. Likewise, an HJB residual below
     * this share of a typical running cost counts as 0.
     */
    private static final double TIE = 1e-4;

    /**
     * A fit is clearly beaten by the starting policy if it costs more by this share of a typical cost. The run then
     * fails, so the margin is far wider than a tie.
     */
    private static final double DEFEAT = 1e-2;

    /**
     * A score comes from integrating the HJB residual at a loose tolerance, and that integral is about as large as the
     * value error. So a score is uncertain by a few tolerances of its value error, which is this share.
     */
    private static final double ESTIMATE_ERROR = 5e-3;

    /**
     * The same share under noise. A score is then a mean over a hundred paths or more, each about as uncertain as the
     * value is wrong. Two standard errors come to about 2/√100 of the value error.
     */
    private static final double NOISY_ERROR = 0.2;

    /**
     * A switching law is scored with its switch smoothed, which makes the score less certain. So its {@link #TIE} is
     * this many times as wide.
     */
    private static final double SWITCH_NOISE = 10;

    /** Takes the place of {@link #ESTIMATE_ERROR} for a switching law, and is larger for the same reason. */
    private static final double SWITCH_ERROR = 0.05;

    /** A controller that is ready to be saved. */
    public record Selected(
            FittedNetwork fitted, ControlLaw law, ValueFunction value, Verdict verdict, List<Outcome> outcomes) {}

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

    /**
     * Whether the best fit, or an actor that is ahead of it, scored at least as well as the starting policy, within the uncertainty of a score. With the
     * safeguard off, fits have no scores, and this is true once there is a fit.
     */
    public static boolean hasImproved(TrainingState state) {
        TrainingState.Best best = state.standing().best();
        AnalysedProblem analysed = state.current().fitted().network().analysed();
        Score first = state.standing().first();
        double tie = analysed.structure().jumps()
                ? SWITCH_NOISE * TIE * first.size() + SWITCH_ERROR * first.valueError()
                : TIE * first.size()
                        + (analysed.problem().hasNoise() ? NOISY_ERROR : ESTIMATE_ERROR) * first.valueError();
        Actor actor = state.leadingActor();
        return best != null
                && !(Comparison.ofResults(analysed).excess(actor != null ? actor.score() : best.score(), first) > tie);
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
     * Chooses the controller that the run returns, and gives its verdict. Returns null if there is no fit and no
     * Riccati value to fall back on.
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
        Judgement judgement = new Judgement(task, result);
        if (holdsRiccati
                && analysed.problem().manoeuvre().tube() != null
                && analysed.termination().hasFixedHorizon()
                && !hasImproved(state)) {
            // The run began with the linear law.
            Measurement measured =
                    measure(Policy.of(analysed, regulating(), networks.value(riccatiValue(state))), null);
            return regulated(
                    state, new Measurement(measured.own(), measured.own(), measured.feasible()), false, judgement);
        }
        boolean trained = best != null && (hasImproved(state) || !holdsRiccati || !startsFromRiccati(start));
        FittedNetwork fitted = best != null && trained ? best.fitted() : riccatiValue(state);
        ValueFunction value = networks.value(fitted);
        LawChoice choice = new LawChoice(analysed, isGuarded(), workers, late);
        ControlLaw law = trained ? choice.of(state, fitted, value) : choice.of(fitted, value);

        Policy policy = Policy.of(analysed, law, value);
        Expr regulator = analysed.regulator();
        Measurement measured = measure(policy, regulator == null ? null : policy.replacedBy(regulator));
        double excess = measured.excess(analysed);

        if (isGuarded() && (excess > UNSEEN || spoilsStart(measured))) {
            return regulated(state, measured, trained && Math.abs(excess) < TIE, judgement);
        }
        boolean beaten = trained && isGuarded() && !hasImproved(state) && isBeaten(measured.own(), start);
        Judgement.Origin origin =
                beaten ? Judgement.Origin.BEATEN_FIT : trained ? Judgement.Origin.FIT : standIn(state, policy);
        return law.kind() == LawKind.ACTOR
                ? withBestValue(law, Stream.of(fitted, state.current().fitted()), measured, unused -> origin, judgement)
                : new Selected(
                        fitted,
                        law,
                        policy.value(),
                        judgement.verdict(origin, measured, residual(policy)),
                        measured.own());
    }

    /** Whether a law is clearly worse than LQR from the start of a tube, which is the one start that the user asked for. */
    private boolean spoilsStart(Measurement measured) {
        return analysed.problem().manoeuvre().tube() != null
                && !measured.lqr().isEmpty()
                && Arrays.equals(measured.own().get(0).start(), NamedStart.usual(analysed.problem()))
                && Measurement.excess(
                                analysed,
                                measured.own().subList(0, 1),
                                measured.lqr().subList(0, 1))
                        > DEFEAT;
    }

    private ControlLaw regulating() {
        return ControlLaw.regulating(analysed.survey(), requireNonNull(analysed.regulator()));
    }

    private boolean startsFromRiccati(Supplier<Policy> start) {
        return late.getAsBoolean() || start.get().loop().isGreedy();
    }

    /**
     * Selects LQR's law. The model still needs a value, and gets whichever predicts LQR's measured costs better: the
     * Riccati value or the best fit.
     *
     * @param confirmed whether the trained law cost the same as LQR within a tie, which suggests that LQR is optimal
     */
    private Selected regulated(TrainingState state, Measurement measured, boolean confirmed, Judgement judgement) {
        TrainingState.Best best = state.standing().best();
        return withBestValue(
                regulating(),
                Stream.concat(
                        Stream.of(riccatiValue(state)), Stream.ofNullable(best).map(TrainingState.Best::fitted)),
                new Measurement(measured.lqr(), measured.lqr(), measured.feasible()),
                policy -> confirmed ? Judgement.Origin.OPTIMAL_LQR : standIn(state, policy),
                judgement);
    }

    /** Selects a law that does not use the value, with the candidate that predicts its measured costs best. */
    private Selected withBestValue(
            ControlLaw law,
            Stream<FittedNetwork> candidates,
            Measurement measured,
            Function<Policy, Judgement.Origin> origin,
            Judgement judgement) {
        FittedNetwork fitted = candidates
                .min(Comparator.comparingDouble(
                        one -> Judgement.valueError(predictedBy(networks.value(one), measured.own()))))
                .orElseThrow();
        Policy policy = Policy.of(analysed, law, networks.value(fitted));
        List<Outcome> outcomes = predictedBy(policy.value(), measured.own());
        Measurement predicted = new Measurement(outcomes, measured.lqr(), measured.feasible());
        return new Selected(
                fitted,
                law,
                policy.value(),
                judgement.verdict(origin.apply(policy), predicted, residual(policy)),
                outcomes);
    }

    /**
     * Says whether a law that came from the Riccati solution, and not from a fit, is reported as optimal or as a
     * fallback. It is optimal if its value solves the HJB equation, as for a linear-quadratic problem. It is still a
     * fallback if there was no fit, or if the user asked for another kind of architecture, since the model does not
     * hold that.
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

    /**
     * Whether the starting policy is clearly cheaper than the fit, when both are measured from the same few starts. A
     * starting policy such as a user's formula cannot be stored in a model, so it cannot replace the fit, and the
     * verdict reports a failure instead.
     */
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
                List<Outcome> all = Rollouts.of(own, workers).measure(group);
                List<Outcome> rivals =
                        rival == null ? all : Rollouts.of(rival, workers).measure(group);
                List<Outcome> measured = task.optimum().feasible(all, rivals, workers);
                theirs.addAll(
                        rival == null
                                ? List.of()
                                : measured.stream()
                                        .map(one -> rivals.get(all.indexOf(one)))
                                        .toList());
                ours.addAll(measured);
                tried += group.length;
                feasible = within * ours.size() / tried;
                workers.cancelWhen(() -> !ours.isEmpty() && late.getAsBoolean());
            }
        } catch (CancellationException e) {
            return new Measurement(ours, theirs, feasible);
        } finally {
            workers.cancelWhen(() -> false);
        }
        return new Measurement(ours, theirs, feasible);
    }
}
