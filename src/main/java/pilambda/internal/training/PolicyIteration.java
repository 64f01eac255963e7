package pilambda.internal.training;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.config.Settings;
import pilambda.internal.model.StopReason;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.UserCode;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;

/** Policy iteration on the value gradient. */
public final class PolicyIteration implements AutoCloseable {
    /** The limit on iterations when the user sets none. A run normally stops long before, when its progress stalls. */
    private static final int MOST_ITERATIONS = 2000;

    /** Without the safeguard nothing measures progress, so a run takes this many: ample for Newton's convergence. */
    private static final int UNGUARDED_ITERATIONS = 30;

    /**
     * How a run ended, and where.
     *
     * @param seconds of training, an iteration that was cut short included
     */
    public record Result(TrainingState state, StopReason stop, double seconds) {}

    private final TrainingTask task;
    private final Workers workers;
    private final Listener listener;
    private final Improver improver;
    private final Labeller labeller;
    private final Fitter fitter;
    private final Safeguard safeguard;
    private final ActorTrainer actors;

    public PolicyIteration(
            TrainingTask task, NetworkSource networks, UserCode code, Workers workers, Listener listener) {
        this.task = task;
        this.workers = workers;
        this.listener = listener;

        Scorer scorer = new Scorer(task, workers);
        improver = new Improver(task, networks, scorer);
        labeller = new Labeller(task, workers);
        fitter = new Fitter(task, networks, code, improver, workers);
        safeguard = new Safeguard(task, improver, scorer, workers);
        actors = new ActorTrainer(task, scorer, workers);
    }

    /** One policy iteration. Null if it diverged beyond recovery. */
    private @Nullable TrainingState iterate(TrainingState state) {
        IterationSchedule schedule = new IterationSchedule(task, state);
        Policy policy = improver.improve(state, schedule);
        Labeller.Labelled labelled = labeller.label(policy, state, schedule);

        CompletableFuture<List<Extremal>> extremals = workers.start(labelled.extremals());
        CompletableFuture<TrainingState.Standing> standing =
                workers.start(() -> state.standing().with(actors.trained(state)));
        // A fit keeps one core busy, so the optimiser and the actor work beside it.
        try {
            Fit fit = fitter.fit(labelled.labels(), state, schedule);
            return safeguard.judge(fit.with(Workers.await(extremals)), state.with(Workers.await(standing)), schedule);
        } finally {
            CompletableFuture.allOf(extremals, standing)
                    .exceptionally(failure -> null)
                    .join();
        }
    }

    /**
     * Iterates until there is a reason to stop.
     *
     * @param resumed a checkpoint to go on from, or null
     */
    public Result run(@Nullable TrainingState resumed) {
        TrainingState state = resumed != null ? resumed : TrainingState.unjudged(task);
        double earlier = state.last().seconds();
        long began = System.nanoTime();
        DoubleSupplier seconds = () -> earlier + (System.nanoTime() - began) / 1e9;
        workers.cancelWhen(() -> listener.interruption() != null);
        try {
            state = resumed != null ? resumed : safeguard.begin();
            listener.iterated(state);
            while (reasonToStop(state) == null) {
                TrainingState next = iterate(state);
                if (next == null) {
                    return new Result(state, StopReason.DIVERGED, seconds.getAsDouble());
                }
                state = next;
                listener.iterated(state);
            }
            return new Result(state, requireNonNull(reasonToStop(state)), seconds.getAsDouble());
        } catch (CancellationException e) {
            return new Result(state, requireNonNull(listener.interruption()), seconds.getAsDouble());
        } finally {
            workers.cancelWhen(() -> false);
        }
    }

    /** The policy that the run started from, with no switch smoothed. */
    public Policy startingPolicy() {
        return improver.initial().policy(0);
    }

    private @Nullable StopReason reasonToStop(TrainingState state) {
        Settings.Loop loop = task.settings().loop();
        if (state.iteration() >= loop.iterations().orElse(loop.safeguard() ? MOST_ITERATIONS : UNGUARDED_ITERATIONS)) {
            return StopReason.ITERATIONS;
        }
        return loop.iterations().isEmpty() && state.convergence().finished() && !ActorTrainer.isImproving(state)
                ? StopReason.CONVERGED
                : null;
    }

    @Override
    public void close() {
        fitter.close();
    }
}
