package pilambda.internal.tracing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.index.NDIndex;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.AbstractBlock;
import ai.djl.nn.Activation;
import ai.djl.nn.Block;
import ai.djl.nn.Parameter;
import ai.djl.nn.SequentialBlock;
import ai.djl.nn.convolutional.Conv1d;
import ai.djl.nn.norm.LayerNorm;
import ai.djl.training.ParameterStore;
import ai.djl.util.PairList;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import pilambda.Fixtures;
import pilambda.TestBlocks;
import pilambda.internal.config.Configuration;
import pilambda.internal.formula.GraphWriter;
import pilambda.internal.formula.Intrinsics;
import pilambda.internal.model.StoredNetwork;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.Torch;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.store.StoredGraphs;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Network;
import pilambda.internal.value.Trace;
import pilambda.internal.value.ValueFunction;

/** The graph of each kind of block against PyTorch's own value, gradient and Hessian. */
class TracerTest {
    private static final int[] LAST = {-1};
    private static final Configuration PENDULUM =
            Fixtures.configure(Fixtures.PENDULUM, "network={type: custom, form: plain}");
    private static final Network NETWORK = Fixtures.task(PENDULUM, 0).recipe().network();

    private static Arguments of(String name, UnaryOperator<NDArray> function) {
        return Arguments.of(name, (Supplier<Block>) () -> TestBlocks.around(function));
    }

    private static Arguments block(String name, Supplier<Block> block) {
        return Arguments.of(name, block);
    }

    static Stream<Arguments> entryByEntry() {
        return Stream.of(
                of(
                        "waves",
                        h -> h.sin()
                                .add(h.cos().tan())
                                .mul(h.atan())
                                .sub(h.tanh().mul(0.9).asin())
                                .div(h.cosh())
                                .add(h.sinh().atan2(h.exp()))),
                of(
                        "powers",
                        h -> h.square()
                                .add(1)
                                .sqrt()
                                .pow(1.7f)
                                .log10()
                                .add(h.abs().add(2).log2().pow(h))
                                .neg()
                                .toDegrees()),
                of(
                        "smooth",
                        h -> Activation.gelu(h)
                                .add(Activation.mish(h))
                                .add(Activation.swish(h, 2))
                                .add(Activation.softPlus(h))
                                .add(h.erf())),
                of(
                        "kinks",
                        h -> Activation.relu6(h)
                                .mul(Activation.elu(h, 0.5f))
                                .add(Activation.selu(h))
                                .add(Activation.leakyRelu(h, 0.1f))
                                .add(Activation.softSign(h))),
                of(
                        "limits",
                        h -> h.clip(-0.3, 0.4)
                                .mul(h.maximum(0.1))
                                .add(h.minimum(h.square()))
                                .add(h.mod(0.7))
                                .add(h.ceil())),
                of(
                        "numbers first",
                        h -> NDArrays.sub(1, h).mul(NDArrays.div(2, h.cosh())).add(NDArrays.pow(2, h))),
                of(
                        "choices",
                        h -> NDArrays.where(h.gt(0).logicalAnd(h.lte(1)), h.square(), h.sin())
                                .add(h.lt(0.2).toType(h.getDataType(), false))),
                of(
                        "a constant first",
                        h -> h.getManager()
                                .ones(h.getShape(), h.getDataType())
                                .sub(h)
                                .square()),
                of(
                        "a float32 matrix",
                        h -> h.matMul(h.getManager().arange(12f).reshape(6, 2).div(9))
                                .tanh()),
                of("in place", h -> h.zerosLike().addi(h).muli(3).subi(h.sin()).tanh()));
    }

    static Stream<Arguments> acrossEntries() {
        return Stream.of(
                of("set", h -> {
                    NDArray copy = h.sin().add(0);
                    copy.set(new NDIndex(":, 1:3"), h.get(":, 4:").exp());
                    copy.set(new NDIndex(":, 0"), 7.0);
                    return copy;
                }),
                of(
                        "moves",
                        h -> NDArrays.stack(h.split(3, 1), 2)
                                .swapAxes(1, 2)
                                .flip(1)
                                .repeat(2, 2)
                                .get("..., ::3")
                                .tanh()),
                of(
                        "transposed",
                        h -> h.getManager()
                                .eye(4, 6, 0, h.getDataType())
                                .add(0.5)
                                .matMul(h.transpose().sin())
                                .transpose()),
                of("reductions", h -> {
                    NDArray grid = h.reshape(-1, 2, 3);
                    return grid.sum(new int[] {1})
                            .mul(grid.max(new int[] {1}))
                            .concat(grid.mean(LAST).mul(grid.min(LAST)).add(grid.prod(LAST)), 1);
                }),
                of(
                        "norms",
                        h -> h.normalize(2, 1)
                                .mul(h.norm(new int[] {1}, true).sin())
                                .add(h.softmax(1))
                                .add(h.logSoftmax(-1))),
                of("attention", h -> {
                    NDArray tokens = h.reshape(-1, 3, 2);
                    return tokens.matMul(tokens.swapAxes(1, 2)).softmax(-1).matMul(tokens);
                }),
                of(
                        "distances",
                        h -> h.expandDims(1)
                                .sub(h.getManager().arange(24f).reshape(4, 6).div(24))
                                .square()
                                .sum(LAST)
                                .neg()
                                .exp()),
                of("running sums", h -> h.cumSum(1).sin()),
                block(
                        "convolution",
                        () -> TestBlocks.around(new SequentialBlock()
                                .addSingleton(h -> h.reshape(-1, 1, 6))
                                .add(Conv1d.builder()
                                        .setKernelShape(new Shape(3))
                                        .optPadding(new Shape(1))
                                        .setFilters(2)
                                        .build())
                                .add(Activation.sigmoidBlock()))),
                block(
                        "a layer for each token",
                        () -> TestBlocks.around(new SequentialBlock()
                                .addSingleton(h -> h.reshape(-1, 3, 2))
                                .add(TestBlocks.linear(4))
                                .add(LayerNorm.builder().axis(2).build()))),
                block("parameters first", Direct::new),
                block("layer norm", new TestBlocks.Waves()),
                block("frozen", new TestBlocks.Frozen()));
    }

    /** It reads its parameter past the store, keeps a constant in a field, and has both as receivers. */
    private static final class Direct extends AbstractBlock {
        private final Parameter matrix = addParameter(Parameter.builder()
                .setName("a.b")
                .setType(Parameter.Type.WEIGHT)
                .optShape(new Shape(3, 3))
                .build());
        private NDArray centre;

        @Override
        protected void initializeChildBlocks(NDManager manager, DataType type, Shape... shapes) {
            centre = manager.randomNormal(new Shape(3), type);
        }

        @Override
        protected NDList forwardInternal(
                ParameterStore store, NDList inputs, boolean training, PairList<String, Object> options) {
            return new NDList(matrix.getArray()
                    .inverse()
                    .matMul(centre.sub(inputs.head()).transpose())
                    .sin()
                    .sum(new int[] {0}));
        }

        @Override
        public Shape[] getOutputShapes(Shape[] shapes) {
            return new Shape[] {new Shape(shapes[0].get(0))};
        }
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource({"entryByEntry", "acrossEntries"})
    void theGraphIsTheBlock(String name, Supplier<Block> block) {
        try (NetworkSource networks = NetworkSource.onHost(block, 1)) {
            FittedNetwork fitted = networks.sample(NETWORK);
            assertThat(fitted.trace().obstacle()).isEmpty();
            Problem problem = NETWORK.analysed().problem();
            GraphWriter graphs = StoredGraphs.writer(problem);
            ValueFunction graph = StoredNetwork.of(fitted, "network", graphs)
                    .fitted(
                            NETWORK.analysed(),
                            "network",
                            StoredGraphs.of(graphs).reader(problem))
                    .compiled();
            ValueFunction autograd = networks.value(
                    new FittedNetwork(NETWORK, fitted.weights(), fitted.frozen(), Trace.blockedBy("a test")));
            for (double[] point : NETWORK.analysed().problem().drawStarts(5, 1)) {
                double[] expected = derivatives(autograd, point);
                assertThat(derivatives(graph, point))
                        .containsExactly(
                                expected, within((name.contains("float32") ? 1e-5 : 1e-11) * Vectors.norm(expected)));
            }
        }
    }

    private static double[] derivatives(ValueFunction function, double[] point) {
        double[][] results = {new double[1], new double[2], new double[2]};
        function.evaluator().evaluate(1, new double[][] {point}, results[0], new double[][] {results[1]});
        function.evaluator().curvature(1, new double[][] {point}, new double[][] {{1, 2}}, new double[][] {results[2]});
        return Vectors.join(results);
    }

    static Stream<Arguments> untraceable() {
        return Stream.of(
                block("'gammaln'", new TestBlocks.Gamma()),
                of("'argMax'", h -> h.gather(h.argMax(1).reshape(-1, 1), 1)),
                of("'toDoubleArray'", h -> h.toType(DataType.FLOAT64, false).toDoubleArray().length > 0 ? h.sin() : h),
                of(
                        "another manager",
                        h -> Tracer.plain(h).getManager().ones(h.getShape()).sub(h)),
                of("does not give its own output", h -> {
                    NDArray copy = h.add(0);
                    copy.reshape(-1).muli(2);
                    return copy;
                }));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("untraceable")
    void aLostTraceIsNeverSilent(String obstacle, Supplier<Block> block) {
        try (NetworkSource networks = NetworkSource.onHost(block, 1)) {
            assertThat(networks.sample(NETWORK).trace().obstacle()).contains(obstacle);
        }
    }

    @Test
    void theErrorFunctionIsPyTorchs() {
        double[] points = Vectors.of(2001, k -> (k - 1000) / 143.0);
        try (NDManager manager = Torch.engine().newBaseManager(Device.cpu())) {
            assertThat(Arrays.stream(points).map(Intrinsics::erf).toArray())
                    .containsExactly(manager.create(points).erf().toDoubleArray(), within(3e-15));
        }
        assertThat(Intrinsics.erf(Double.NaN)).isNaN();
    }
}
