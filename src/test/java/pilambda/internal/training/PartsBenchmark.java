package pilambda.internal.training;

import ai.djl.training.optimizer.Optimizer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import pilambda.Fixtures;
import pilambda.internal.characteristics.Characteristics;
import pilambda.internal.characteristics.Labelling;
import pilambda.internal.characteristics.Labels;
import pilambda.internal.characteristics.Penalty;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Rule;
import pilambda.internal.characteristics.Span;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.config.Configuration;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.fitting.Budget;
import pilambda.internal.fitting.Regression;
import pilambda.internal.model.Model;
import pilambda.internal.network.UserCode;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Plant;

/** Times the parts of an iteration, and prints one number. scripts/speed runs it. */
public final class PartsBenchmark {
    private static final int ROUNDS = 12;

    private PartsBenchmark() {}

    private static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    private static Labels labels(FittedNetwork fitted, int count, Workers workers) {
        Plant plant = fitted.network().plant();
        Labelling how = new Labelling(
                Rule.EXACT,
                0,
                Penalty.Weights.NONE,
                Span.rough(plant, plant.analysis().duration(), 1e-3, 1e-3),
                plant.analysis().duration(),
                0.2,
                1,
                fitted.network().normalisation(),
                4,
                false);
        return new Characteristics(Policy.of(plant, fitted.compiled()), workers)
                .label(plant.problem().drawStarts(count, 1), how);
    }

    /** A number of threads gives the median seconds of a labelling, and an optimiser's name the milliseconds of its step, for the network that may follow. */
    public static void main(String[] arguments) {
        FittedNetwork fitted = Model.read(Path.of("models/satellite")).fitted();
        if (Character.isDigit(arguments[0].charAt(0))) {
            Workers workers = new Workers(Integer.parseInt(arguments[0]));
            double[] times = Vectors.of(2 * ROUNDS, unused -> seconds(() -> labels(fitted, 2000, workers)));
            System.out.println(Vectors.quantile(Arrays.copyOfRange(times, ROUNDS, 2 * ROUNDS), 0.5));
            return;
        }
        Configuration configuration = Configuration.read(
                Path.of("configs/satellite.yaml"),
                List.of(
                        arguments.length > 1 ? arguments[1] : "network={type: mlp, hidden: [64, 64], activation: tanh}",
                        "training={precision: float32, loss: squared, optimizer: " + arguments[0].replace("djl-", "")
                                + "}"));
        FittedNetwork plain = Fixtures.randomNetwork(configuration);
        Labels data = labels(fitted, 200, Fixtures.WORKERS);
        UserCode code = new UserCode(
                null, arguments[0].equals("djl-adam") ? () -> Optimizer.adam().build() : null, List.of());
        try (Regression regression = new Regression(
                plain.network(), configuration.settings().fit(), Fixtures.networks(configuration, 0), code)) {
            Budget budget = new Budget(1000, 256, 1e-3, false, new SplittableRandom(1), () -> {});
            System.out.println(Vectors.quantile(
                    Vectors.of(ROUNDS, unused -> seconds(() -> regression.run(plain, data, new double[0], budget))),
                    0.5));
        }
    }
}
