package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.nn.Block;
import ai.djl.nn.SequentialBlock;
import ai.djl.nn.core.Linear;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import pilambda.Fixtures;
import pilambda.internal.characteristics.Labels;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.config.Settings;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.controller.ValueFunction;
import pilambda.internal.network.AutogradValue;
import pilambda.internal.network.Torch;
import pilambda.internal.network.ValueBlock;
import pilambda.internal.numerics.Vectors;

class LossTest {
    static Stream<String> networks() {
        return Stream.of(
                "{type: quadratic}",
                "{type: rbf, modes: 4}",
                "{type: resnet, hidden: [4, 4]}",
                "{type: anchored, hidden: [4]}",
                "{type: positive, hidden: [4]}",
                "{type: mlp, hidden: [4, 3], activation: tanh}",
                "{type: mlp, hidden: [4], activation: softplus}",
                "{type: mlp, hidden: [4], activation: sigmoid}",
                "{type: mlp, hidden: [4], activation: sin}");
    }

    private static FittedNetwork network(String network) {
        return Fixtures.randomNetwork(Fixtures.configure(Fixtures.PENDULUM, "network=" + network));
    }

    private static ValueBlock block(FittedNetwork fitted) {
        return new ValueBlock(fitted.network(), null, Torch.device("cpu"), DataType.FLOAT64);
    }

    private static Labels labels() {
        SplittableRandom random = new SplittableRandom(3);
        return new Labels(
                Stream.generate(() -> Vectors.of(5, unused -> random.nextDouble(-2, 2)))
                        .limit(12)
                        .toList(),
                new double[0][],
                0);
    }

    private static double[] evaluate(Loss loss, ValueBlock block, double[] weights, int which) {
        block.assign(weights);
        try (NDManager scope = block.manager().newSubManager()) {
            return Torch.doubles(loss.onAll(scope).get(which));
        }
    }

    private static Loss loss(FittedNetwork fitted, ValueBlock block, Settings.Weighting kind, double mu) {
        return new Loss(
                block,
                new DatasetBuilder(fitted.network(), kind)
                        .dataset(labels(), fitted.network().normalisation()),
                mu);
    }

    @ParameterizedTest
    @MethodSource("networks")
    void autogradMatchesFiniteDifferencesAndTheFrozenForm(String network) {
        FittedNetwork fitted = network(network);
        try (ValueBlock block = block(fitted)) {
            ValueFunction autograd = new AutogradValue(fitted.network(), block, fitted.weights());
            double[] point = {2.5, -3};
            double[] expected = all(autograd, point);
            assertThat(all(fitted.frozen(), point)).containsExactly(expected, within(1e-11));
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
        FittedNetwork fitted = network(network);
        for (double mu : new double[] {0, 0.3, 1}) {
            try (ValueBlock block = block(fitted);
                    Loss loss = loss(
                            fitted, block, mu == 0.3 ? Settings.Weighting.ROBUST : Settings.Weighting.SQUARED, mu)) {
                assertGradient(loss, block, fitted.weights());
            }
        }
    }

    private static void assertGradient(Loss loss, ValueBlock block, double[] weights) {
        double[] gradient = evaluate(loss, block, weights, 1);
        double[] expected = Vectors.of(
                weights.length, i -> Fixtures.slope(at -> evaluate(loss, block, at, 0)[0], weights, i, 1e-5));
        assertThat(gradient).containsExactly(expected, within(1e-7 * Math.sqrt(Vectors.dot(expected, expected))));
    }

    @Test
    void soDoesThatOfABlockOfTheUsersOwn() {
        FittedNetwork fitted = network("{type: mlp}");
        Supplier<Block> own = () -> new SequentialBlock()
                .add(Linear.builder().setUnits(5).build())
                .add(ai.djl.nn.Activation.tanhBlock())
                .add(Linear.builder().setUnits(1).build());
        try (ValueBlock block = ValueBlock.onHost(fitted.network(), own);
                Loss loss = loss(fitted, block, Settings.Weighting.SQUARED, 0)) {
            assertGradient(loss, block, block.draw(new SplittableRandom(1)));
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
        try (ValueBlock block = block(fitted);
                Loss mixed = loss(fitted, block, Settings.Weighting.SQUARED, 0.2);
                Loss values = loss(fitted, block, Settings.Weighting.SQUARED, 1)) {
            assertThat(evaluate(mixed, block, fitted.weights(), 0)[0] / evaluate(values, block, fitted.weights(), 0)[0])
                    .isCloseTo(0.2 + 0.8 * errors[1] / errors[0], withinPercentage(1e-9));
        }
    }

    @Test
    void theGradientIsTheSameEachTimeEvenAfterANaN() {
        FittedNetwork fitted = network("{type: mlp, hidden: [4]}");
        try (ValueBlock block = block(fitted);
                Loss loss = loss(fitted, block, Settings.Weighting.ROBUST, 0.5)) {
            double[] first = evaluate(loss, block, fitted.weights(), 1);
            assertThat(evaluate(loss, block, Vectors.moved(fitted.weights(), 0, Double.NaN), 0)[0])
                    .isNaN();
            assertThat(evaluate(loss, block, fitted.weights(), 1)).containsExactly(first);
            assertThat(evaluate(loss, block, fitted.weights(), 1)).containsExactly(first);
        }
    }

    @Test
    void theAnchoredNetworksAreRightAtTheEquilibriumWhateverTheirWeights() {
        for (String type : List.of("anchored", "positive")) {
            FittedNetwork fitted = network("{type: " + type + "}");
            double[] p = fitted.network().plant().analysis().lqr().matrix();
            assertThat(all(fitted.frozen(), new double[2]))
                    .containsExactly(new double[] {0, 0, 0, 2 * p[0], 2 * p[1]}, within(1e-10));
        }
    }

    @Test
    void aRadialModeHasTwoParametersAStateAndOneMore() {
        assertThat(network("{type: rbf, modes: 50}").weights()).hasSize(50 * 5);
    }
}
