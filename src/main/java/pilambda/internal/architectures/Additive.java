package pilambda.internal.architectures;

import ai.djl.ndarray.NDArray;
import ai.djl.nn.Parameter;
import ai.djl.nn.core.Linear;

/** The sum of the features, each with a weight that starts at 0. */
final class Additive extends ScalarBlock {
    /** A vector, since the rate falls with the width of a matrix, and the features are scaled for their number already. */
    private final Parameter heights;

    Additive(int inputs) {
        heights = parameter("heights", 0, 0, inputs);
    }

    @Override
    NDArray value(NDArray x, Weights weights) {
        return Linear.linear(x, weights.of(heights).reshape(1, -1)).head();
    }
}
