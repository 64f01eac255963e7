package pilambda.internal.architectures;

import ai.djl.ndarray.NDArray;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Dense layers. In a residual network, each after the first adds to its input where their widths agree. */
final class Mlp extends ScalarBlock {
    private final List<Dense> layers = new ArrayList<>();
    private final Dense output;
    private final UnaryOperator<NDArray> activation;
    private final boolean residual;

    Mlp(int inputs, List<Integer> widths, UnaryOperator<NDArray> activation, boolean residual) {
        this.activation = activation;
        this.residual = residual;
        layers.add(firstLayer("layer0", inputs, widths.get(0)));
        for (int k = 1; k < widths.size(); k++) {
            layers.add(hiddenLayer("layer" + k, widths.get(k - 1), widths.get(k)));
        }
        output = outputLayer(widths.get(widths.size() - 1));
    }

    @Override
    NDArray value(NDArray x, Weights weights) {
        NDArray h = activation.apply(weights.apply(layers.get(0), x));
        for (Dense layer : layers.subList(1, layers.size())) {
            NDArray next = activation.apply(weights.apply(layer, h));
            h = residual && next.shapeEquals(h) ? h.add(next) : next;
        }
        return weights.apply(output, h);
    }
}
