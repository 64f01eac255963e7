package pilambda.internal.architectures;

import ai.djl.ndarray.NDArray;
import ai.djl.nn.Parameter;
import java.util.ArrayList;
import java.util.List;

/** The paper's ½eᵀ(Qᵀ + Q)e. The features are e and then those of the time, each of which multiplies a form of its own. */
final class QuadraticForm extends ScalarBlock {
    private final int size;
    private final List<Parameter> forms = new ArrayList<>();

    /** @param convex whether to start as a bowl of the labels' size, so that directions which few labels explore still get feedback */
    QuadraticForm(int inputs, int clocks, boolean convex) {
        size = inputs - clocks;
        for (int k = 0; k <= clocks; k++) {
            double depth = k == 0 && convex ? UNIFORM / size : 0;
            forms.add(parameter("form" + k, at -> at % (size + 1) == 0 ? depth : 0, 0, size, size));
        }
    }

    @Override
    NDArray value(NDArray x, Weights weights) {
        NDArray e = x.get(":, :{}", size);
        NDArray total = rowSums(e.mul(weights.times(forms.get(0), e)));
        for (int k = 1; k < forms.size(); k++) {
            NDArray clock = x.get(":, {}:{}", size + k - 1, size + k);
            total = total.add(clock.mul(rowSums(e.mul(weights.times(forms.get(k), e)))));
        }
        return total;
    }
}
