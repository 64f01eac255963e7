package pilambda.internal.architectures;

import ai.djl.ndarray.NDArray;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The gated network of the deep Galerkin method (Sirignano and Spiliopoulos, 2018), made for solutions with sharp turns.
 * Each layer sees the features again: S′ = (1 − G)∘H + Z∘S, with gates Z, G and R of [x, S], and H of [x, S∘R].
 */
final class Dgm extends ScalarBlock {
    private record Gated(Dense keep, Dense block, Dense reset, Dense candidate) {}

    private final Dense first;
    private final List<Gated> layers = new ArrayList<>();
    private final Dense output;
    private final UnaryOperator<NDArray> activation;

    /** The first of the layers is a plain one. */
    Dgm(int inputs, int width, int depth, UnaryOperator<NDArray> activation) {
        this.activation = activation;
        first = firstLayer("first", inputs, width);
        int both = inputs + width;
        for (int k = 1; k < depth; k++) {
            layers.add(new Gated(
                    hiddenLayer("keep" + k, both, width),
                    hiddenLayer("block" + k, both, width),
                    hiddenLayer("reset" + k, both, width),
                    hiddenLayer("candidate" + k, both, width)));
        }
        output = outputLayer(width);
    }

    @Override
    NDArray value(NDArray x, Weights weights) {
        NDArray s = activation.apply(weights.apply(first, x));
        for (Gated layer : layers) {
            NDArray both = x.concat(s, 1);
            NDArray z = activation.apply(weights.apply(layer.keep(), both));
            NDArray g = activation.apply(weights.apply(layer.block(), both));
            NDArray r = activation.apply(weights.apply(layer.reset(), both));
            NDArray h = activation.apply(weights.apply(layer.candidate(), x.concat(s.mul(r), 1)));
            s = h.sub(g.mul(h)).add(z.mul(s));
        }
        return weights.apply(output, s);
    }
}
