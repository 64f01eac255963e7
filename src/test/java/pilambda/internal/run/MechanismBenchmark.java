package pilambda.internal.run;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import pilambda.internal.config.Configuration;
import pilambda.internal.evaluation.Reference;
import pilambda.internal.evaluation.Score;
import pilambda.internal.input.Words;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.model.StopReason;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.UserCode;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.training.Listener;
import pilambda.internal.training.PolicyIteration;
import pilambda.internal.training.Recipe;
import pilambda.internal.training.TrainingState;
import pilambda.internal.training.TrainingTask;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.ValueFunction;

/**
 * Trains with some mechanisms switched off, for scripts/mechanisms. Each line of the input is a trial: a problem's file, the most iterations,
 * the seed, and the mechanisms to switch off or "-". The figures do not depend on the machine's speed.
 */
public final class MechanismBenchmark {
    /** The rows of a table of optima that are used, and the integrator's tolerance from them. */
    private static final int ROWS = 100;

    private static final double TOLERANCE = 1e-6;

    /** A law that takes longer than so many seconds to measure chatters or never settles, and gets no gap. */
    private static final double PATIENCE = 10;

    private MechanismBenchmark() {}

    public static void main(String[] arguments) {
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
                .lines()
                .forEach(line -> {
                    String[] trial = line.split(" ", -1);
                    System.setProperty(Mechanisms.SWITCH, trial[3].replace("-", ""));
                    System.out.println(line + " "
                            + figures(Path.of(trial[0]), Integer.parseInt(trial[1]), Long.parseLong(trial[2])));
                });
    }

    private static String figures(Path file, int iterations, long seed) {
        try (Workers workers = new Workers(1);
                NetworkSource networks = NetworkSource.onHost(null, seed)) {
            Configuration configuration = Configuration.read(file, List.of())
                    .withDomainLimits(unused -> {})
                    .planned(workers);
            TrainingTask task = new TrainingTask(Recipe.of(configuration, configuration.analyse()), seed, null);
            TrainingState state;
            try (PolicyIteration trainer =
                    new PolicyIteration(task, networks, UserCode.NONE, workers, new Limit(iterations))) {
                state = trainer.run(null).state();
            }
            if (state.standing().best() == null) {
                return "iterations=" + state.iteration();
            }
            FittedNetwork fitted = state.standing().best().fitted();
            ValueFunction value = networks.value(fitted);
            LawChoice choice = new LawChoice(task.analysed(), true, workers, () -> true);
            Policy policy = Policy.of(task.analysed(), choice.of(state, fitted, value), value);
            Path table = Path.of(file.toString().replace(".yaml", ".csv"));
            return scores(state) + (Files.exists(table) ? against(table, policy, workers) : "");
        }
    }

    /** Training's own figures, from the validation starts. */
    private static String scores(TrainingState state) {
        Score fit = state.standing().latest();
        Score law = state.leadingActor() == null ? fit : state.leadingActor().score();
        return Words.format(
                "iterations=%d cost=%.8g lost=%.3g misfit=%.3g",
                state.iteration(), law.cost(), 1 - law.stabilised(), fit.valueError() / fit.size());
    }

    private static String against(Path table, Policy policy, Workers workers) {
        Reference.Optima all = Reference.Optima.read(table, policy.problem(), unused -> {});
        int count = Math.min(ROWS, all.values().length);
        double[][] starts = Arrays.copyOf(all.starts(), count);
        double size = Vectors.mean(Vectors.of(count, k -> Math.abs(all.values()[k])));
        List<Snapshot> seen = Snapshot.of(policy, starts, workers);
        String value = Words.format(
                " value=%.3g",
                Vectors.mean(Vectors.of(count, k -> Math.abs(seen.get(k).value() - all.values()[k]))) / size);
        if (policy.isNoisy()) {
            double[] best = Vectors.join(Arrays.copyOf(all.controls(), count));
            double[] own = Vectors.join(seen.stream().map(Snapshot::control).toArray(double[][]::new));
            double error = Vectors.norm(Vectors.of(best.length, k -> own[k] - best[k])) / Vectors.norm(best);
            return value + Words.format(" control=%.3g", error);
        }
        long began = System.nanoTime();
        workers.cancelWhen(() -> (System.nanoTime() - began) / 1e9 > PATIENCE);
        try {
            List<Outcome> outcomes = Rollouts.of(policy, workers).measure(starts, TOLERANCE);
            double gap = (Outcome.meanCost(outcomes) - Vectors.mean(Arrays.copyOf(all.values(), count))) / size;
            return value + Words.format(" gap=%.3g violation=%.2g", gap, Outcome.violation(outcomes));
        } catch (CancellationException e) {
            return value;
        }
    }

    /** Unlike {@code training.iterations}, this lets a run stop sooner by itself. */
    private static final class Limit implements Listener {
        private final int iterations;
        private boolean reached;

        Limit(int iterations) {
            this.iterations = iterations;
        }

        @Override
        public void iterated(TrainingState state) {
            reached = state.iteration() >= iterations;
        }

        @Override
        public StopReason interruption() {
            return reached ? StopReason.ITERATIONS : null;
        }
    }
}
