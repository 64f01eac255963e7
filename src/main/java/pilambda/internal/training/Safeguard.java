package pilambda.internal.training;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.evaluation.Comparison;
import pilambda.internal.evaluation.Residual;
import pilambda.internal.evaluation.Score;
import pilambda.internal.labels.Smoothing;
import pilambda.internal.model.Iteration;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Normalisation;

/** Step 5, judge: runs each fit in closed loop, keeps the best, and recovers from a bad step. When off, it keeps the latest. */
final class Safeguard {
    /** Enough points for the residual that the progress line shows. */
    private static final int RESIDUAL_POINTS = 500;

    /**
     * A damped run tolerates a clearly worse step, unless the share of starts that fail has also risen by more than
     * this. Such a step is undone.
     */
    private static final double LOST_STARTS = 0.05;

    /** A run with no finite fit after this many iterations, each with twice the damping of the last, has diverged. */
    private static final int ATTEMPTS = 10;

    /** A run ends if none of so many fits has beaten the linear law of a tube, or come near an actor that gains no more. */
    private static final int TRIES = 3;

    private final TrainingTask task;
    private final Improver improver;
    private final Workers workers;
    private final Scorer scorer;
    private final Damping damping;
    private final Comparison comparison;
    private long clock = System.nanoTime();

    Safeguard(TrainingTask task, Improver improver, Scorer scorer, Workers workers) {
        this.task = task;
        this.improver = improver;
        this.workers = workers;
        this.scorer = scorer;
        damping = new Damping(task);
        comparison = Comparison.ofFits(task.analysed());
    }

    /** Judges the starting policy, which gives iteration 0. */
    TrainingState begin() {
        Seeding seeding = new Seeding(task, workers);

        // With no LQR the first policy is of no use, and the optimal costs tell when to stop following it.
        List<Extremal> early = seeding.isAllowed() && !task.analysed().hasLqr() ? seeding.extremals() : List.of();
        scorer.giveUpAt(Extremal.hopeless(early));

        FittedNetwork carried = improver.carried();
        double smoothing = task.settings().labels().smoothing();
        Policy policy = carried == null
                ? improver.initial().policy(smoothing)
                : Smoothing.of(improver.policy(carried), smoothing);
        Score score = carried == null ? improver.initial().choice().score() : scorer.score(policy, 0);

        Iteration.Figures figures = Iteration.Figures.of(
                Residual.of(policy, RESIDUAL_POINTS, workers).mean(), score);
        List<Extremal> extremals = seeding.isAllowed() && task.analysed().hasLqr() && !seeding.isClose(score)
                ? seeding.extremals()
                : early;

        return new TrainingState(
                new TrainingState.Current(
                        carried != null ? carried : unfitted(policy, extremals), carried != null, policy.softness()),
                new TrainingState.Standing(score, carried == null ? null : new TrainingState.Best(carried, score)),
                ConvergenceState.first(extremals.isEmpty() ? damping.first(score) : damping.seeded(score)),
                TrainingState.Carryover.of(extremals),
                List.of(new Iteration(0, lap(), new Iteration.Work(0, Double.NaN, Double.NaN), figures, false)));
    }

    private FittedNetwork unfitted(Policy start, List<Extremal> extremals) {
        Normalisation normalisation =
                extremals.isEmpty() ? InputScale.of(task, start, workers) : InputScale.along(task.problem(), extremals);
        return FittedNetwork.unfitted(
                task.recipe().network(normalisation, improver.initial().choice().riccati()));
    }

    /** The state after a fit. Null if the run cannot go on. */
    @Nullable
    TrainingState judge(Fit fit, TrainingState state, IterationSchedule schedule) {
        scorer.giveUpAt(Extremal.hopeless(fit.carryover().extremals()));
        Policy sharp = improver.policy(fit.fitted());
        Policy policy = Smoothing.of(sharp, task.settings().labels().smoothing(), fit.labels());
        double residual = Residual.of(policy, RESIDUAL_POINTS, workers).mean();
        boolean finite = Double.isFinite(fit.loss() + residual);
        boolean guarded = task.settings().loop().safeguard();
        Score score = finite && guarded ? scorer.score(policy, state.standing().mostStabilised()) : Score.NONE;

        boolean kept = finite && (!guarded || beats(score, state.standing().best()));
        TrainingState.Standing standing = kept
                ? new TrainingState.Standing(
                        state.standing().first(),
                        new TrainingState.Best(fit.fitted(), score),
                        state.standing().actor())
                : state.standing();
        if (guarded ? standing.best() == null && state.iteration() >= ATTEMPTS : !finite) {
            return null;
        }
        Iteration line = new Iteration(
                schedule.iteration(),
                state.last().seconds() + lap(),
                new Iteration.Work(
                        fit.labels().count(), fit.loss(), state.convergence().damping()),
                Iteration.Figures.of(residual, score),
                kept);
        TrainingState accepted = new TrainingState(
                new TrainingState.Current(
                        fit.fitted(),
                        true,
                        Smoothing.of(sharp, schedule.smoothing(), fit.labels()).softness()),
                standing,
                state.convergence(),
                fit.carryover(),
                Stream.concat(state.history().stream(), Stream.of(line)).toList());
        return guarded ? continued(accepted, fit, score) : accepted;
    }

    private boolean beats(Score score, TrainingState.@Nullable Best best) {
        return best == null || Comparison.displaces(score, best.score(), task.analysed());
    }

    /**
     * Chooses where the next iteration starts, which is normally the new fit. The step is undone, and the damping
     * raised, if the fit has no score, or if it is clearly worse than the best policy so far and the run either has no
     * damping or is losing starts. A clearly worse fit is also dropped when a new level begins.
     */
    private TrainingState continued(TrainingState accepted, Fit fit, Score score) {
        TrainingState.Best best = accepted.standing().best();
        Score first = accepted.standing().first();
        TrainingState.Best leader = best == null || comparison.isBetter(first, best.score()) ? null : best;
        Score rival = leader == null ? first : leader.score();
        ConvergenceState before = accepted.convergence();
        boolean worse = comparison.isClearlyWorse(score, rival);
        // A damped run may pass through worse policies while its values settle, unless it loses starts altogether.
        boolean strands = task.analysed().termination().mustArrive()
                && rival.stabilised() > 1 - LOST_STARTS
                && score.stabilised() < rival.stabilised() - LOST_STARTS;
        boolean losing =
                (strands || score.failed() > rival.failed() + LOST_STARTS) && damping.canRise(before.damping());
        boolean undone = !score.exists() || (worse && (before.damping() == 0 || losing));
        ConvergenceState damped = undone ? before.withDamping(damping.raised(before.damping())) : before;
        ConvergenceState next = best == null
                ? damped
                : damped.after(
                        best.score(),
                        comparison,
                        accepted.isSeeded(),
                        task.problem().hasNoise());
        if (isOutdone(accepted, leader == null)) {
            return accepted.with(next.ended());
        }
        boolean back = undone || (worse && next.level() > before.level());
        if (back && leader != null) {
            return accepted.restartedFrom(leader.fitted(), true).with(next);
        }
        if (!score.exists()) {
            return accepted.restartedFrom(fit.from(), false).with(next);
        }
        // No fit has beaten the starting policy yet, so that is the one to go back to. The weights are still a good
        // guess.
        return (undone && !accepted.isSeeded() ? accepted.underStartingPolicy() : accepted).with(next);
    }

    /** Whether the fits have had their tries against a law that is trained no further. */
    private boolean isOutdone(TrainingState state, boolean behindFirst) {
        Actor actor = state.unrivalledActor();
        return (actor != null
                        && state.iteration() >= Math.max(TRIES, actor.rounds())
                        && !ActorTrainer.isImproving(state))
                || (behindFirst && state.iteration() >= TRIES && InitialPolicy.startsFromRegulator(task));
    }

    private double lap() {
        long before = clock;
        clock = System.nanoTime();
        return (clock - before) / 1e9;
    }
}
