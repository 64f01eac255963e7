package pilambda.internal.training;

import static java.util.Objects.requireNonNull;

import ai.djl.Device;
import ai.djl.ndarray.types.DataType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.characteristics.Characteristics;
import pilambda.internal.characteristics.ClosedLoop;
import pilambda.internal.characteristics.Labels;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.controller.Architecture;
import pilambda.internal.controller.Frame;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.ValueFunction;
import pilambda.internal.evaluation.Residual;
import pilambda.internal.network.AutogradValue;
import pilambda.internal.network.ValueBlock;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Vectors;

/** Policy iteration on the value gradient. */
public final class Trainer implements AutoCloseable {
    private static final int MOST_ITERATIONS = 2000;
    private static final int PLAIN_ITERATIONS = 30;
    private static final int RESIDUAL_POINTS = 500;

    /** How a run ended, and where. */
    public record Result(State state, Stop stop) {}

    private final Job job;
    private final Plant plant;
    private final Workers workers;
    private final Listener listener;
    private final CompletableFuture<Device> device;
    private final ClosedLoop greedy;
    private final Opening opening;
    private final Safeguard safeguard;
    private long clock = System.nanoTime();
    private @Nullable Fitter fitter;
    private @Nullable Weighing weighing;
    private @Nullable ValueBlock evaluated;

    /** @param device may still be loading; it is first needed for the first fit */
    public Trainer(Job job, CompletableFuture<Device> device, Workers workers, Listener listener) {
        this.job = job;
        this.plant = job.plant();
        this.device = device;
        this.workers = workers;
        this.listener = listener;
        greedy = ClosedLoop.greedy(plant);
        opening = new Opening(job, greedy);
        safeguard = new Safeguard(job, workers);
    }

    /**
     * Iterates until there is a reason to stop.
     *
     * @param resumed a checkpoint to go on from, or null
     */
    public Result run(@Nullable State resumed) {
        State state = resumed != null ? resumed : begin();
        listener.iterated(state);
        workers.cancelWhen(() -> listener.interruption() != null);
        try {
            int limit = job.settings().iterations();
            while (state.iteration()
                    < (limit > 0 ? limit : job.settings().safeguard() ? MOST_ITERATIONS : PLAIN_ITERATIONS)) {
                if (limit == 0 && state.course().finished()) {
                    return new Result(state, Stop.CONVERGED);
                }
                State next = iterate(state);
                if (next == null) {
                    return new Result(state, Stop.DIVERGED);
                }
                state = next;
                listener.iterated(state);
            }
            return new Result(state, Stop.ITERATIONS);
        } catch (CancellationException e) {
            return new Result(state, requireNonNull(listener.interruption()));
        } finally {
            workers.cancelWhen(() -> false);
        }
    }

    private State begin() {
        Iterate carried = opening.carried();
        double smoothing = job.settings().smoothing();
        Policy policy = carried == null ? opening.policy(smoothing) : opening.policy(carried.frozen(), smoothing);
        Score score = safeguard.judge(policy);
        Iterate current = carried != null
                ? carried
                : new Iterate(
                        new Network(plant, job.architecture(), opening.frame(policy, workers), job.usesRiccati()),
                        new double[0]);
        Iteration line = new Iteration(
                0,
                lap(),
                0,
                Double.NaN,
                Residual.mean(policy, RESIDUAL_POINTS, workers),
                score.cost(),
                score.stabilised(),
                score.valueError(),
                Double.NaN,
                false);
        return new State(
                current,
                carried != null,
                carried == null ? null : new State.Best(carried, score),
                score,
                safeguard.firstCourse(score),
                policy.softness(),
                new double[0][],
                List.of(),
                new double[0],
                List.of(line));
    }

    /** One policy iteration. Null if it diverged beyond recovery. */
    private @Nullable State iterate(State state) {
        int number = state.iteration() + 1;
        Effort effort = new Effort(job, state);
        Frame frame = state.current().network().frame();

        // 1. The policy minimises the Hamiltonian at the current network's gradient.
        Policy policy = state.started()
                ? new Policy(greedy, valueOf(state.current()), state.softness())
                : opening.policy(effort.smoothing());
        // 2, 3. Follow its characteristics, and label them backward.
        double[][] starts = new Starts(job, workers).draw(effort.trajectories(), number, policy, frame, state.ends());
        Labels labels = new Characteristics(policy, workers)
                .label(starts, effort.labelling(frame, state.started() || opening.hasEstimate()));
        Labels data = labels.with(
                state.remembered().subList(0, Math.min(state.remembered().size(), effort.reused(labels.count()))));
        // 4. Fit the network to the labels.
        Iterate from = state.current().weights().length > 0
                ? state.current()
                : initial(state.current().network(), labels);
        Fitter.Fit fit =
                labels.count() == 0 ? new Fitter.Fit(from.weights(), Double.NaN) : fit(state, from, data, effort);
        Iterate fitted = levelled(new Iterate(from.network(), fit.weights()), labels);
        long fittedAt = System.nanoTime();

        // The safeguard judges the fit in closed loop, and decides where the next iteration starts.
        ValueFunction value = valueOf(fitted);
        Policy next =
                new Policy(greedy, value, softness(labels, value, job.settings().smoothing()));
        double residual = Residual.mean(next, RESIDUAL_POINTS, workers);
        Safeguard.Ruling ruling =
                safeguard.rule(state, from, fitted, Double.isFinite(fit.loss() + residual) ? next : null);
        listener.judged((System.nanoTime() - fittedAt) / 1e9);
        if (ruling == null) {
            return null;
        }
        if (ruling.reverted() && fitter != null) {
            fitter.optimizer().restore(new double[0]);
        }
        Score score = ruling.score();
        List<Iteration> history = new ArrayList<>(state.history());
        history.add(new Iteration(
                number,
                history.get(number - 1).seconds() + lap(),
                labels.count(),
                fit.loss(),
                residual,
                score.cost(),
                score.stabilised(),
                score.valueError(),
                state.course().damping(),
                ruling.kept()));
        return new State(
                ruling.next(),
                ruling.started(),
                ruling.best(),
                state.first(),
                ruling.course(),
                softness(labels, value, effort.smoothing()),
                labels.ends(),
                ruling.reverted() ? List.of() : data.rows().subList(0, Math.min(data.count(), effort.memory())),
                fitter == null ? state.optimizer() : fitter.optimizer().state(),
                history);
    }

    /** The first weights, drawn from the seed, in a frame that fits the first labels. */
    private Iterate initial(Network unsized, Labels labels) {
        Network network = unsized.withFrame(opening.sized(unsized.frame(), labels));
        SplittableRandom random = job.random("weights", 0);
        return new Iterate(
                network,
                job.block() == null
                        ? network.layout().draw(random)
                        : evaluatedBlock(network).draw(random));
    }

    private Fitter.Fit fit(State state, Iterate from, Labels labels, Effort effort) {
        if (fitter == null || weighing == null) {
            weighing = new Weighing(from.network(), job.settings().loss());
            Device chosen = Workers.await(device);
            listener.deviceChosen(chosen.isGpu() ? "gpu:" + chosen.getDeviceId() : "cpu");
            fitter = new Fitter(from.network(), job, chosen);
            fitter.optimizer().restore(state.optimizer());
        }
        return fitter.fit(
                from.weights(),
                weighing.dataset(labels, from.network().frame()),
                effort.budget(workers::checkCancelled));
    }

    /** Sets the value's constant where the loss leaves it free: without discount from the goal, with μ = 0 from the labels. */
    private Iterate levelled(Iterate fitted, Labels labels) {
        Network network = fitted.network();
        boolean relative = plant.problem().discount() == 0 && plant.survey().attracting();
        if (!network.hasOffset()
                || labels.count() == 0
                || !(relative || job.settings().mu() == 0)) {
            return fitted;
        }
        double[][] points = relative
                ? new double[][] {plant.survey().equilibria().get(0).state()}
                : IntStream.range(0, labels.count()).mapToObj(labels::point).toArray(double[][]::new);
        List<Snapshot> seen = Snapshot.of(
                new Policy(
                        greedy,
                        valueOf(fitted),
                        new double[plant.problem().controls().size()]),
                points,
                workers);
        double shift = Vectors.mean(Vectors.of(
                points.length,
                k -> (relative ? 0 : labels.value(k)) - seen.get(k).value()));
        Frame frame = network.frame();
        return Double.isNaN(shift)
                ? fitted
                : new Iterate(
                        network.withFrame(frame.withValue(frame.valueScale(), frame.valueOffset() + shift)),
                        fitted.weights());
    }

    /** Sized by the labels, but at least by typical starts: labels crowd on a singular arc, where the switching function is 0. */
    private double[] softness(Labels labels, ValueFunction value, double share) {
        int count = Math.min(labels.count(), 256);
        int[] picks = IntStream.range(0, count)
                .map(k -> (int) ((long) k * labels.count() / count))
                .toArray();
        double[] least = opening.policy(value, share).softness();
        double[] seen = count == 0
                ? least
                : Opening.softness(
                        plant,
                        Arrays.stream(picks).mapToObj(labels::point).toArray(double[][]::new),
                        Arrays.stream(picks).mapToObj(labels::gradient).toArray(double[][]::new),
                        share);
        return Vectors.of(least.length, j -> Math.max(least[j], seen[j]));
    }

    /** The value function of a fit. That of a custom block works only until this trainer is closed. */
    public ValueFunction valueOf(Iterate iterate) {
        return iterate.network().architecture().type() != Architecture.Type.CUSTOM
                ? iterate.frozen()
                : new AutogradValue(iterate.network(), evaluatedBlock(iterate.network()), iterate.weights());
    }

    private ValueBlock evaluatedBlock(Network network) {
        if (evaluated == null) {
            evaluated = new ValueBlock(network, job.block(), Workers.await(device), DataType.FLOAT64);
        }
        return evaluated;
    }

    private double lap() {
        long before = clock;
        clock = System.nanoTime();
        return (clock - before) / 1e9;
    }

    @Override
    public void close() {
        if (fitter != null) {
            fitter.close();
        }
        if (evaluated != null) {
            evaluated.close();
        }
    }
}
