package pilambda.internal.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ai.djl.ndarray.types.DataType;
import ai.djl.training.dataset.Batch;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import pilambda.Fixtures;
import pilambda.TestBlocks;
import pilambda.internal.config.Configuration;
import pilambda.internal.labels.Label;
import pilambda.internal.labels.Labels;
import pilambda.internal.network.AutogradValue;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.Torch;
import pilambda.internal.network.UserCode;
import pilambda.internal.network.ValueBlock;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.ValueFunction;

class LossTest {
    static Stream<String> networks() {
        return Stream.of(
                "{type: quadratic}",
                "{type: rbf, modes: 4}",
                "{type: resnet, hidden: [4, 4]}",
                "{type: dgm, hidden: [3, 3], form: anchored}",
                "{type: icnn, hidden: [4, 3]}",
                "{type: rbf, modes: 3, form: positive}",
                "{class: " + TestBlocks.Waves.class.getName() + "}",
                "{type: anchored, hidden: [4]}",
                "{type: positive, hidden: [4]}",
                "{type: mlp, hidden: [4, 3], activation: tanh}",
                "{type: mlp, hidden: [4], activation: softplus}",
                "{type: mlp, hidden: [4], activation: sigmoid}",
                "{type: mlp, hidden: [4], activation: sin}");
    }

    private static Configuration configure(String network, String training) {
        return Fixtures.configure(
                Fixtures.PENDULUM, "network=" + network, "training={precision: float64, " + training + "}");
    }

    private static FittedNetwork network(String network) {
        return Fixtures.randomNetwork(configure(network, ""));
    }

    /** The loss of a network on the labels, and its gradient, as functions of the weights. */
    private static final class Surface implements AutoCloseable {
        private final NetworkSource networks;
        private final Regression regression;
        private final FittedNetwork fitted;
        private final LabelDataset data;

        Surface(String network, String loss, double mu) {
            this(configure(network, "loss: " + loss + ", mu: " + mu), labels());
        }

        Surface(Configuration configuration, Labels labels) {
            fitted = Fixtures.randomNetwork(configuration);
            networks = Fixtures.networks(configuration, 1);
            regression = new Regression(
                    fitted.network(),
                    configuration.settings().fit(),
                    Fixtures.task(configuration, 0).recipe().mechanisms(),
                    networks,
                    UserCode.NONE);

            data = regression.begin(fitted, labels, new Budget(1, 1, 1, false, new SplittableRandom(1), () -> {}));
        }

        double[] at(double[] weights, Function<ValueTrainer.Evaluation, double[]> part) {
            ValueTrainer trainer = regression.trainer();
            try (Batch batch = data.whole(trainer.getManager(), 0)) {
                trainer.moveTo(batch.getManager().create(weights));
                return part.apply(trainer.trainBatch(batch));
            }
        }

        double loss(double[] weights) {
            return at(weights, one -> new double[] {one.loss().getAsDouble()})[0];
        }

        double[] gradient(double[] weights) {
            return at(weights, one -> Torch.doubles(one.gradient()));
        }

        @Override
        public void close() {
            regression.close();
            networks.close();
        }
    }

    private static Labels labels() {
        SplittableRandom random = new SplittableRandom(3);
        return new Labels(
                Stream.generate(() -> Label.of(Vectors.of(5, unused -> random.nextDouble(-2, 2))))
                        .limit(12)
                        .toList(),
                0);
    }

    @ParameterizedTest
    @MethodSource("networks")
    void autogradMatchesFiniteDifferencesAndTheFrozenForm(String network) {
        FittedNetwork fitted = network(network);
        try (NetworkSource networks = Fixtures.networks(configure(network, ""), 1);
                ValueBlock block = networks.block(fitted.network(), DataType.FLOAT64)) {
            ValueFunction autograd = new AutogradValue(fitted, block);
            double[] point = {2.5, -3};
            double[] expected = all(autograd, point);
            assertThat(all(fitted.compiled(), point)).containsExactly(expected, within(1e-11));
            assertThat(all(autograd, new double[] {2.5 - 4 * Math.PI, -3})).containsExactly(expected, within(1e-11));
            for (int i = 0; i < 2; i++) {
                assertThat(expected[1 + i])
                        .isCloseTo(Fixtures.slope(at -> all(autograd, at)[0], point, i, 1e-3), within(1e-8));
                assertThat(expected[3 + i])
                        .isCloseTo(Fixtures.slope(at -> all(autograd, at)[1], point, i, 1e-3), within(1e-8));
            }
        }
    }

    /** The value, the gradient, and the Hessian's first column. */
    private static double[] all(ValueFunction function, double[] point) {
        double[][] results = {new double[1], new double[2], new double[2]};
        function.evaluator().evaluate(1, new double[][] {point}, results[0], new double[][] {results[1]});
        function.evaluator().curvature(1, new double[][] {point}, new double[][] {{1, 0}}, new double[][] {results[2]});
        return Vectors.join(results);
    }

    @ParameterizedTest
    @MethodSource("networks")
    void theParameterGradientMatchesFiniteDifferences(String network) {
        for (double mu : new double[] {0, 0.3, 1}) {
            try (Surface surface = new Surface(network, mu == 0.3 ? "robust" : "squared", mu)) {
                double[] weights = surface.fitted.weights();
                double[] expected = Vectors.of(weights.length, i -> Fixtures.slope(surface::loss, weights, i, 1e-5));
                assertThat(surface.gradient(weights)).containsExactly(expected, within(1e-7 * Vectors.norm(expected)));
            }
        }
    }

    @Test
    void theSquaredLossIsThePapers() {
        FittedNetwork fitted = network("{type: anchored, hidden: [4]}");
        Labels labels = labels();
        double[] errors = new double[2];
        for (int k = 0; k < labels.count(); k++) {
            Snapshot at = Fixtures.at(fitted, labels.point(k));
            errors[0] += Math.pow(at.value() - labels.value(k), 2);
            errors[1] += Math.pow(at.gradient()[0] - labels.gradient(k)[0], 2)
                    + Math.pow(at.gradient()[1] - labels.gradient(k)[1], 2);
        }
        try (Surface mixed = new Surface("{type: anchored, hidden: [4]}", "squared", 0.2);
                Surface values = new Surface("{type: anchored, hidden: [4]}", "squared", 1)) {
            assertThat(mixed.loss(fitted.weights()) / values.loss(fitted.weights()))
                    .isCloseTo(0.2 + 0.8 * errors[1] / errors[0], withinPercentage(1e-9));
        }
    }

    @Test
    void labelsThatFollowThePriorsPowerExactlyAreWeighedLikeRoughOnes() {
        double rough = lossOnAPowerOfWealth(0.01);
        assertThat(lossOnAPowerOfWealth(0)).isCloseTo(rough, withinPercentage(5));
    }

    /** The loss on labels of the form c/wealth, with every other one raised by a share. */
    private static double lossOnAPowerOfWealth(double roughness) {
        Configuration investor = Fixtures.configure("""
            problem:
              states: {wealth: {range: [0.5, 5]}}
              controls: {consume: {bounds: [0.01, 0.5]}}
              noises: {w: {}}
              dynamics: {wealth: wealth*(0.05 - consume) + 0.1*wealth*w}
              cost: 1/(consume*wealth)
              discount: 0.1
            training: {precision: float64}
            """);
        List<Label> labels = IntStream.rangeClosed(1, 20)
                .mapToObj(k -> {
                    double wealth = k / 4.0;
                    double value = 1e4 * (1 + roughness * (k % 2)) / wealth;
                    return new Label(new double[] {wealth}, new double[] {-value / wealth}, value);
                })
                .toList();
        try (Surface surface = new Surface(investor, new Labels(labels, 0))) {
            return surface.loss(surface.fitted.weights());
        }
    }

    @Test
    void theGradientIsTheSameEachTimeEvenAfterANaN() {
        try (Surface surface = new Surface("{type: mlp, hidden: [4]}", "robust", 0.5)) {
            double[] weights = surface.fitted.weights();
            double[] first = surface.gradient(weights);
            assertThat(surface.loss(Vectors.moved(weights, 0, Double.NaN))).isNaN();
            assertThat(surface.gradient(weights)).containsExactly(first);
            assertThat(surface.gradient(weights)).containsExactly(first);
        }
    }

    @Test
    void anInputConvexNetworkIsConvex() {
        FittedNetwork fitted =
                Fixtures.randomNetwork(Fixtures.configure(Fixtures.QUARTIC, "network={type: icnn, hidden: [6, 6, 6]}"));
        assertThat(IntStream.range(-20, 20)
                        .mapToObj(k -> Fixtures.at(fitted, k / 5.0).gradient()[0])
                        .toList())
                .isSorted()
                .doesNotHaveDuplicates();
    }

    @Test
    void theAnchoredNetworksAreRightAtTheEquilibriumWhateverTheirWeights() {
        for (String type : List.of(
                "anchored",
                "positive",
                "dgm, form: anchored",
                "quadratic, form: positive",
                "custom, class: " + TestBlocks.Waves.class.getName())) {
            FittedNetwork fitted = network("{type: " + type + "}");
            double[] p = fitted.network().analysed().lqr().matrix();
            assertThat(all(fitted.compiled(), new double[2]))
                    .containsExactly(new double[] {0, 0, 0, 2 * p[0], 2 * p[1]}, within(1e-10));
        }
    }

    @Test
    void aRadialModeHasTwoParametersAStateAndOneMore() {
        assertThat(network("{type: rbf, modes: 50}").weights()).hasSize(50 * 5);
    }
}
