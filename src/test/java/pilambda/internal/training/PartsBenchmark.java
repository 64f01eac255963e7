package pilambda.internal.training;

import ai.djl.training.optimizer.Optimizer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.config.Configuration;
import pilambda.internal.fitting.Budget;
import pilambda.internal.fitting.Regression;
import pilambda.internal.integration.Span;
import pilambda.internal.labels.Characteristics;
import pilambda.internal.labels.Labelling;
import pilambda.internal.labels.Labels;
import pilambda.internal.labels.Rule;
import pilambda.internal.model.ModelFile;
import pilambda.internal.network.UserCode;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.value.FittedNetwork;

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
        AnalysedProblem analysed = fitted.network().analysed();
        Labelling how = new Labelling(
                Rule.EXACT,
                0,
                0,
                Span.rough(analysed, analysed.times().duration(), 1e-3, 1e-3),
                analysed.times().duration(),
                0.2,
                fitted.network().normalisation(),
                4,
                false);
        return Labels.joined(new Characteristics(Policy.of(analysed, fitted.compiled()), workers)
                .label(analysed.problem().drawStarts(count, 1), how));
    }

    /** A number of threads gives the median seconds of a labelling, and an optimiser's name the milliseconds of its step, for the network that may follow. */
    public static void main(String[] arguments) {
        FittedNetwork fitted = ModelFile.read(Path.of("models/satellite")).fitted();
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
                plain.network(),
                configuration.settings().fit(),
                Fixtures.task(configuration, 0).recipe().mechanisms(),
                Fixtures.networks(configuration, 0),
                code)) {
            Budget budget = new Budget(1000, 256, 1e-3, false, new SplittableRandom(1), () -> {});
            System.out.println(Vectors.quantile(
                    Vectors.of(ROUNDS, unused -> seconds(() -> regression.run(plain, data, new double[0], budget))),
                    0.5));
        }
    }
}
