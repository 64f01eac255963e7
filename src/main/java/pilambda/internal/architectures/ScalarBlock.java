package pilambda.internal.architectures;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.AbstractBlock;
import ai.djl.nn.Parameter;
import ai.djl.nn.core.Linear;
import ai.djl.training.ParameterStore;
import ai.djl.training.initializer.Initializer;
import ai.djl.util.PairList;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import pilambda.internal.numerics.Vectors;

/** What the built-in blocks share: one output a row, dense layers, and parameters that start uniformly about a mean. */
abstract class ScalarBlock extends AbstractBlock {
    /** The variance of U(−1, 1) is 1/3. This factor restores a mean square of 1. */
    static final double UNIFORM = 3;

    /**
     * A random direction among n inputs has a cosine of about 1/√n with each. Beyond this many that is under 0.45, and a
     * unit is slow to find the few inputs that a nonlinear term depends on. So each first unit starts close to one input.
     */
    private static final int FEW_INPUTS = 5;

    /** A unit's first weight on that input, which spans the bend of an activation over the input's range. */
    private static final double OWN_WEIGHT = 1.5;

    /** First biases spread the units' bends over the inputs' range. Later ones only break the symmetry. */
    static final double FIRST_BIAS = 1;

    static final double LATER_BIAS = 0.3;

    /** The parameters' arrays in one forward pass. */
    interface Weights {
        NDArray of(Parameter parameter);

        default NDArray apply(Dense layer, NDArray x) {
            return Linear.linear(x, of(layer.weight()), of(layer.bias())).head();
        }

        /** Each row of x times the matrix's transpose. */
        default NDArray times(Parameter matrix, NDArray x) {
            return Linear.linear(x, of(matrix)).head();
        }
    }

    /** An affine map. */
    record Dense(Parameter weight, Parameter bias) {}

    /** From (batch, features) to (batch, 1). Mixing in a Java number would copy it to the device in every step. */
    abstract NDArray value(NDArray x, Weights weights);

    @Override
    protected final NDList forwardInternal(
            ParameterStore store, NDList inputs, boolean training, @Nullable PairList<String, Object> options) {
        NDArray x = inputs.singletonOrThrow();
        return new NDList(value(x, parameter -> store.getValue(parameter, x.getDevice(), training)));
    }

    @Override
    public final Shape[] getOutputShapes(Shape[] inputs) {
        return new Shape[] {new Shape(inputs[0].get(0), 1)};
    }

    /** Adds a parameter whose entry k starts at mean(k) + spread·U(−1, 1). */
    final Parameter parameter(String name, IntToDoubleFunction mean, double spread, long... sizes) {
        Initializer uniform = (manager, shape, type) -> manager.randomUniform(-1, 1, shape, DataType.FLOAT64)
                .mul(spread)
                .add(manager.create(Vectors.of((int) shape.size(), mean), shape))
                .toType(type, false);
        return addParameter(Parameter.builder()
                .setName(name)
                .setType(sizes.length > 1 ? Parameter.Type.WEIGHT : Parameter.Type.BIAS)
                .optShape(new Shape(sizes))
                .optInitializer(uniform)
                .build());
    }

    final Parameter parameter(String name, double mean, double spread, long... sizes) {
        return parameter(name, unused -> mean, spread, sizes);
    }

    /** A layer on the features. Its units are sharper for few inputs, where there are enough of them to tile the ranges. */
    final Dense firstLayer(String name, int inputs, int units) {
        double own = inputs > FEW_INPUTS ? OWN_WEIGHT : 0;
        double sharpness = inputs > FEW_INPUTS ? 0.5 : Math.min(3, (FEW_INPUTS + 1.0) / inputs);
        IntToDoubleFunction mean =
                k -> k % inputs == k / inputs % inputs ? k / inputs / inputs % 2 == 0 ? own : -own : 0;
        return new Dense(
                parameter(name + "Weight", mean, Math.sqrt(UNIFORM / inputs) * sharpness, units, inputs),
                parameter(name + "Bias", 0, FIRST_BIAS, units));
    }

    /** A layer that keeps the size of its input. */
    final Dense hiddenLayer(String name, int inputs, int units) {
        return new Dense(
                parameter(name + "Weight", 0, Math.sqrt(UNIFORM / inputs), units, inputs),
                parameter(name + "Bias", 0, LATER_BIAS, units));
    }

    /** The last layer. It starts at zero, so the first value is what the ansatz knows. */
    final Dense outputLayer(int inputs) {
        return new Dense(parameter("outputWeight", 0, 0, 1, inputs), parameter("outputBias", 0, 0, 1));
    }

    /** The sum of each row, as a column. */
    static NDArray rowSums(NDArray x) {
        return x.sum(new int[] {1}, true);
    }
}
