package pilambda.internal.architectures;

import ai.djl.ndarray.NDArray;
import ai.djl.nn.Activation;
import ai.djl.nn.Parameter;
import ai.djl.nn.core.Linear;
import java.util.ArrayList;
import java.util.List;

/**
 * An input-convex network (Amos, Xu and Kolter, 2017): h′ = softplus(W²h + Ax + b), with W squared entry by entry. A
 * term |Fx|² gives it the curvature at a goal, which softplus units are slow to learn. It is convex in its features whatever the weights, as the value is for linear dynamics with a convex cost.
 */
final class Icnn extends ScalarBlock {
    private record Layer(Parameter roots, Dense direct) {}

    private final Dense first;
    private final List<Layer> layers = new ArrayList<>();
    private final Layer output;
    private final Parameter quadraticTerm;

    Icnn(int inputs, List<Integer> widths) {
        first = firstLayer("first", inputs, widths.get(0));
        for (int k = 1; k < widths.size(); k++) {
            layers.add(new Layer(
                    roots("roots" + k, widths.get(k - 1), widths.get(k)),
                    firstLayer("direct" + k, inputs, widths.get(k))));
        }
        int last = widths.get(widths.size() - 1);
        // The units start with little weight, as they are all positive and would lift the value.
        output = new Layer(parameter("outputRoots", 0, 1.0 / last, 1, last), outputLayer(inputs));
        quadraticTerm = parameter("bowl", 0, 2.0 / inputs, 2L * inputs, inputs);
    }

    /** Weights of one sign do not cancel, so each row of squares starts with a sum of about 1. */
    private Parameter roots(String name, int inputs, int units) {
        return parameter(name, 0, Math.sqrt(UNIFORM / inputs), units, inputs);
    }

    @Override
    NDArray value(NDArray x, Weights weights) {
        NDArray h = Activation.softPlus(weights.apply(first, x));
        for (Layer layer : layers) {
            h = Activation.softPlus(mixed(layer, h, x, weights));
        }
        return mixed(output, h, x, weights)
                .add(rowSums(weights.times(quadraticTerm, x).square()));
    }

    private static NDArray mixed(Layer layer, NDArray h, NDArray x, Weights weights) {
        return Linear.linear(h, weights.of(layer.roots()).square()).head().add(weights.apply(layer.direct(), x));
    }
}
