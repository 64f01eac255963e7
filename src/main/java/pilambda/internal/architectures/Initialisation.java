package pilambda.internal.architectures;

import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Block;
import ai.djl.nn.Parameter;
import ai.djl.training.initializer.Initializer;
import java.util.Objects;
import java.util.function.ToDoubleFunction;

/**
 * Starting weights for a block of the user's own, where it has left DJL's defaults. Those have no biases, so a network of
 * odd activations starts as an odd function, while a value is about even.
 */
final class Initialisation {
    /** A last layer starts this small, so that the first value is nearly what the ansatz knows. At 0, a product of two would never move. */
    private static final double OUTPUT_SHARE = 0.1;

    private Initialisation() {}

    static Block applied(Block block) {
        double bias = ScalarBlock.FIRST_BIAS;
        for (Parameter parameter : block.getParameters().values()) {
            boolean open = parameter.requiresGradient()
                    && Objects.equals(
                            parameter.getInitializer(), parameter.getType().getInitializer());
            if (open && parameter.getType() == Parameter.Type.WEIGHT) {
                parameter.setInitializer(uniform(Initialisation::weightSpread));
            } else if (open && parameter.getType() == Parameter.Type.BIAS) {
                double spread = bias;
                parameter.setInitializer(uniform(shape -> shape.size() > 1 ? spread : 0));
                bias = ScalarBlock.LATER_BIAS;
            }
        }
        return block;
    }

    private static double weightSpread(Shape shape) {
        long units = shape.dimension() > 1 ? shape.get(0) : 1;
        return Math.sqrt(ScalarBlock.UNIFORM * units / shape.size()) * (units == 1 ? OUTPUT_SHARE : 1);
    }

    private static Initializer uniform(ToDoubleFunction<Shape> spread) {
        return (manager, shape, type) -> manager.randomUniform(-1, 1, shape, DataType.FLOAT64)
                .mul(spread.applyAsDouble(shape))
                .toType(type, false);
    }
}
