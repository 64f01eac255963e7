package pilambda.internal.architectures;

import ai.djl.ndarray.NDArray;
import ai.djl.nn.Parameter;

/** The form |Fe|². F has twice as many rows as columns, so that a random start is far from singular. */
final class SumOfSquares extends ScalarBlock {
    private final Parameter factor;

    SumOfSquares(int inputs) {
        factor = parameter("factor", 0, 2.0 / inputs, 2L * inputs, inputs);
    }

    @Override
    NDArray value(NDArray x, Weights weights) {
        NDArray image = weights.times(factor, x);
        return rowSums(image.mul(image));
    }
}
