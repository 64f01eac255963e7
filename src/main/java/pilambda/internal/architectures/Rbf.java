package pilambda.internal.architectures;

import ai.djl.ndarray.NDArray;
import ai.djl.nn.Parameter;
import ai.djl.nn.core.Linear;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gaussian radial basis functions, Σ c·exp(−|w∘(x − m)|²), expanded into matrix products. For an angle, 2 − 2cos(x − m)
 * stands for the square. The features end with the angles' cosines and then their sines.
 */
final class Rbf extends ScalarBlock {
    private record Modes(Parameter centres, Parameter widths) {}

    private final int plainCount;
    private final @Nullable Modes plain;
    private final @Nullable Modes angular;
    private final Parameter heights;

    Rbf(int inputs, int angles, int modes) {
        plainCount = inputs - 2 * angles;
        // With this width, a mode has fallen to about 1/e at a typical distance, whatever the dimension.
        double width = Math.sqrt(2.0 / (inputs - angles));
        plain = plainCount == 0
                ? null
                : new Modes(
                        parameter("centres", 0, 1, modes, plainCount),
                        parameter("widths", width, 0, modes, plainCount));
        angular = angles == 0
                ? null
                : new Modes(parameter("angles", 0, Math.PI, modes, angles), parameter("arcs", width, 0, modes, angles));
        heights = parameter("heights", 0, 0, modes);
    }

    @Override
    NDArray value(NDArray x, Weights weights) {
        List<NDArray> exponents = new ArrayList<>();
        if (plain != null) {
            exponents.add(plainExponent(
                    x.get(":, :{}", plainCount),
                    weights.of(plain.centres()),
                    weights.of(plain.widths()).square()));
        }
        if (angular != null) {
            exponents.add(angularExponent(
                    x.get(":, {}:", plainCount),
                    weights.of(angular.centres()),
                    weights.of(angular.widths()).square()));
        }
        return rowSums(
                exponents.stream().reduce(NDArray::add).orElseThrow().exp().mul(weights.of(heights)));
    }

    private static NDArray plainExponent(NDArray x, NDArray centres, NDArray sharpness) {
        NDArray pull = sharpness.mul(centres);
        return Linear.linear(x.add(x), pull)
                .head()
                .sub(Linear.linear(x.square(), sharpness, pull.mul(centres).sum(new int[] {1}))
                        .head());
    }

    private static NDArray angularExponent(NDArray waves, NDArray centres, NDArray sharpness) {
        NDArray twice = sharpness.add(sharpness);
        return Linear.linear(
                        waves,
                        twice.mul(centres.cos()).concat(twice.mul(centres.sin()), 1),
                        twice.sum(new int[] {1}).neg())
                .head();
    }
}
