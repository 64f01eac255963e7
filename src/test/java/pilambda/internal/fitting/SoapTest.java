package pilambda.internal.fitting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.input.InputException;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.Torch;
import pilambda.internal.network.ValueBlock;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.value.Network;

/** The optimisers are handed gradients directly, so a network only gives the shapes of its layers. */
class SoapTest {
    private static final double RATE = 0.01;

    /** Its layers are 3 × 3, 2 × 4 and 1 × 3 with their biases. They are so small that no step depends on a choice of eigenvectors. */
    private static final String SMALL = "[3, 2]";

    private static final List<Layer> LAYERS = List.of(new Layer(0, 3, 2), new Layer(9, 2, 3), new Layer(17, 1, 2));
    private static final int SIZE = 20;

    /** The place of a dense layer among the weights: its matrix row by row, and then its bias. */
    private record Layer(int offset, int rows, int inputs) {
        private int place(int row, int column) {
            return offset + (column < inputs ? row * inputs + column : rows * inputs + row);
        }

        SimpleMatrix read(double[] all) {
            int width = inputs + 1;
            return new SimpleMatrix(rows, width, true, Vectors.of(rows * width, k -> all[place(k / width, k % width)]));
        }

        void add(SimpleMatrix matrix, double[] all) {
            for (int i = 0; i < rows; i++) {
                for (int j = 0; j <= inputs; j++) {
                    all[place(i, j)] += matrix.get(i, j);
                }
            }
        }
    }

    /** SOAP for one layer. Unlike the script, it keeps the momentum unrotated, and takes its bases from singular vectors. */
    private static final class Expected {
        private final Layer layer;
        private SimpleMatrix momentum;
        private SimpleMatrix variance;
        private SimpleMatrix left;
        private SimpleMatrix right;
        private SimpleMatrix u;
        private SimpleMatrix v;

        Expected(Layer layer) {
            this.layer = layer;
            int width = layer.inputs() + 1;
            momentum = new SimpleMatrix(layer.rows(), width);
            variance = new SimpleMatrix(layer.rows(), width);
            left = new SimpleMatrix(layer.rows(), layer.rows());
            right = new SimpleMatrix(width, width);
            u = SimpleMatrix.identity(layer.rows());
            v = SimpleMatrix.identity(width);
        }

        void step(int step, double rate, double[] gradient, double[] weights) {
            SimpleMatrix g = layer.read(gradient);
            boolean refresh = step % 30 == 0 || List.of(1, 2, 4, 8, 16).contains(step);
            if (refresh || step % 3 == 0) {
                left = blend(left, g.mult(g.transpose()), Math.pow(0.99, 3));
                right = blend(right, g.transpose().mult(g), Math.pow(0.99, 3));
            }
            if (refresh) {
                SimpleMatrix newU = left.svd().getU();
                SimpleMatrix newV = right.svd().getU();
                variance = newU.transpose()
                        .mult(u)
                        .elementPower(2)
                        .mult(variance)
                        .mult(v.transpose().mult(newV).elementPower(2));
                u = newU;
                v = newV;
            }
            momentum = blend(momentum, g, 0.9);
            variance = blend(variance, u.transpose().mult(g).mult(v).elementPower(2), 0.99);
            SimpleMatrix move = u.transpose().mult(momentum).mult(v);
            for (int k = 0; k < move.getNumElements(); k++) {
                double deviation = Math.sqrt(variance.get(k) / (1 - Math.pow(0.99, step + 1)));
                move.set(k, deviation < 1e-9 ? 0 : move.get(k) / (1 - Math.pow(0.9, step + 1)) / deviation);
            }
            layer.add(u.mult(move).mult(v.transpose()).scale(-rate), weights);
        }

        private static SimpleMatrix blend(SimpleMatrix old, SimpleMatrix latest, double kept) {
            return old.scale(kept).plus(1 - kept, latest);
        }
    }

    /** A block to make optimisers for, and a way to run them. */
    private static final class Bench implements AutoCloseable {
        private final NetworkSource networks = NetworkSource.onHost(null, 0);
        private final ValueBlock block;

        Bench(String hidden, DataType type) {
            Network network = Fixtures.task(Fixtures.configure("""
                            problem:
                              states: {x: {size: 2, range: [-1, 1]}}
                              controls: {u: {size: 2}}
                              dynamics: {x: u}
                              cost: x @ x + u @ u
                            """, "network={type: mlp, hidden: " + hidden + "}"), 0)
                    .recipe()
                    .network();
            block = networks.block(network, type);
        }

        /** The weights after one fit. */
        double[] fit(MomentDescent descent, double[] from, Budget budget, UnaryOperator<double[]> gradient) {
            try (NDManager fit = block.manager().newSubManager()) {
                NDArray weights = Torch.tensor(fit, block.type(), from, from.length);
                descent.begin(budget, fit);
                for (int step = 0; step < budget.steps(); step++) {
                    try (NDManager batch = fit.newSubManager()) {
                        double[] slope = gradient.apply(Torch.doubles(weights));
                        descent.update("weights", weights, Torch.tensor(batch, block.type(), slope, slope.length));
                    }
                }
                return Torch.doubles(weights);
            }
        }

        @Override
        public void close() {
            block.close();
            networks.close();
        }
    }

    private static Budget budget(int steps, double rate, boolean anneal) {
        return new Budget(steps, 1, rate, anneal, new SplittableRandom(0), () -> {});
    }

    /** Random gradients, of which about half are longer than 1. */
    private static UnaryOperator<double[]> noise(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        return weights -> random.doubles(weights.length, -0.4, 0.4).toArray();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void itsStepsAreAdamsInTheEigenbasesOfEachLayer(boolean anneal) {
        int steps = 35;
        List<Expected> layers = LAYERS.stream().map(Expected::new).toList();
        UnaryOperator<double[]> same = noise(1);
        UnaryOperator<double[]> gradients = noise(1);
        double[] expected = new double[SIZE];
        double[] actual = new double[SIZE];
        try (Bench bench = new Bench(SMALL, DataType.FLOAT64)) {
            assertThat(bench.block.size()).isEqualTo(SIZE);
            Soap soap = new Soap(bench.block);
            for (int fit = 0; fit < 2; fit++) {
                for (int step = 0; step < steps; step++) {
                    double[] raw = same.apply(expected);
                    double[] clipped = Vectors.of(SIZE, k -> raw[k] / Math.max(1, Vectors.norm(raw)));
                    double rate = RATE * (anneal ? Math.min((step + 1) / 10.0, 1 - (double) step / steps) : 1);
                    for (Expected layer : layers) {
                        layer.step(fit * steps + step, rate, clipped, expected);
                    }
                }
                actual = bench.fit(soap, actual, budget(steps, RATE, anneal), gradients);
                assertThat(Vectors.norm(expected)).isGreaterThan(RATE);
                assertThat(actual).containsExactly(expected, within(1e-6));
            }
        }
    }

    @Test
    void entriesThatAreNotFiniteCountAsZero() {
        try (Bench bench = new Bench(SMALL, DataType.FLOAT64)) {
            List<double[]> ends = DoubleStream.of(0, Double.NaN, Double.POSITIVE_INFINITY)
                    .mapToObj(entry -> {
                        UnaryOperator<double[]> gradients = noise(1);
                        return bench.fit(new Soap(bench.block), new double[SIZE], budget(5, RATE, false), weights -> {
                            double[] gradient = gradients.apply(weights);
                            gradient[4] = entry;
                            return gradient;
                        });
                    })
                    .toList();
            assertThat(Vectors.norm(ends.get(0))).isGreaterThan(RATE);
            assertThat(ends.get(1)).containsExactly(ends.get(0));
            assertThat(ends.get(2)).containsExactly(ends.get(0));
        }
    }

    /** A symmetric matrix with random eigenvectors, and eigenvalues from 1 down to 1e-3. */
    private static SimpleMatrix illConditioned(int size, SplittableRandom random) {
        SimpleMatrix turn = new SimpleMatrix(
                        size,
                        size,
                        true,
                        random.doubles((long) size * size, -1, 1).toArray())
                .svd()
                .getU();
        return turn.mult(SimpleMatrix.diag(Vectors.of(size, i -> Math.pow(1e-3, i / (size - 1.0)))))
                .mult(turn.transpose());
    }

    @Test
    void itSolvesAnIllConditionedProblemBetterThanAdamDoesInFiveTimesTheSteps() {
        SplittableRandom random = new SplittableRandom(1);
        Layer layer = new Layer(15, 6, 5);
        SimpleMatrix a = illConditioned(6, random);
        SimpleMatrix b = illConditioned(6, random);
        // The loss is ½ tr(WᵀAWB), which is least at 0 and has the condition number 1e6.
        UnaryOperator<double[]> gradient = weights -> {
            double[] all = new double[weights.length];
            layer.add(a.mult(layer.read(weights)).mult(b), all);
            return all;
        };
        ToDoubleFunction<double[]> error = weights -> layer.read(weights).normF();
        try (Bench bench = new Bench("[5, 6]", DataType.FLOAT64)) {
            double[] start = random.doubles(bench.block.size(), -1, 1).toArray();
            Function<Double, double[]> byAdam =
                    rate -> bench.fit(new Adam(bench.block), start, budget(2000, rate, true), gradient);
            double adam = DoubleStream.of(0.01, 0.03, 0.1, 0.3)
                    .mapToObj(byAdam::apply)
                    .mapToDouble(error)
                    .min()
                    .orElseThrow();
            double soap =
                    error.applyAsDouble(bench.fit(new Soap(bench.block), start, budget(400, 0.1, true), gradient));
            assertThat(soap).isLessThan(adam / 1000).isLessThan(1e-4 * error.applyAsDouble(start));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"FLOAT32", "FLOAT64"})
    void aRestoredStateGoesOnToTheSameBits(DataType type) {
        try (Bench bench = new Bench(SMALL, type)) {
            Soap first = new Soap(bench.block);
            double[] midway = bench.fit(first, new double[SIZE], budget(23, RATE, true), noise(1));
            Soap second = new Soap(bench.block);
            second.restore(first.state());
            Budget more = budget(20, RATE, true);
            double[] end = bench.fit(first, midway, more, noise(2));
            assertThat(bench.fit(second, midway, more, noise(2))).containsExactly(end);
            assertThat(second.state()).containsExactly(first.state());

            double[] afresh = bench.fit(new Soap(bench.block), midway, more, noise(2));
            assertThat(afresh).isNotEqualTo(end);
            first.restore(new double[0]);
            assertThat(bench.fit(first, midway, more, noise(2))).containsExactly(afresh);
        }
    }

    @Test
    void aStateOfAnotherSizeIsRefused() {
        try (Bench bench = new Bench(SMALL, DataType.FLOAT64)) {
            Soap soap = new Soap(bench.block);
            double[] shorter = Arrays.copyOf(soap.state(), soap.state().length - 1);
            assertThatThrownBy(() -> soap.restore(shorter))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("optimizer");
        }
    }
}
