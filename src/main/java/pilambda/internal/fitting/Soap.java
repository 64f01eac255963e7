package pilambda.internal.fitting;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import java.util.ArrayList;
import java.util.List;
import pilambda.internal.network.ValueBlock;

/**
 * SOAP (Vyas and others, 2024): Adam in the eigenbases of GGᵀ and GᵀG, for each layer's gradient G with its bias as one
 * more column. That is a Kronecker-factored curvature, which carries over from one policy iteration to the next.
 */
final class Soap extends MomentDescent {
    /** The curvature is averaged over some hundred steps, a quarter of a fit. */
    private static final double FIRST = 0.9;

    private static final double SECOND = 0.99;

    /** Eigenvectors cost as much as several steps, and turn little in this many. At first they are found at every power of 2. */
    private static final int REFRESH_STEPS = 30;

    /** A side longer than this is left unrotated, since its eigenvectors would cost more than they save. */
    private static final int LONGEST_SIDE = 1100;

    /** A parameter as a matrix, and whether the next one is its bias. */
    private record Layer(long rows, long columns, boolean biased) {}

    private final NDList stepping;
    private final NDList refreshing;

    Soap(ValueBlock block) {
        super(block, "soap", FIRST, SECOND);
        List<Layer> layers = layers(block.trained());
        for (Layer layer : layers) {
            long width = layer.columns() + (layer.biased() ? 1 : 0);
            long left = layer.rows() <= LONGEST_SIDE ? layer.rows() : 1;
            long right = width <= LONGEST_SIDE ? width : 1;
            for (long[] shape : new long[][] {{layer.rows(), width}, {left, left}, {right, right}}) {
                allocate(shape);
                allocate(shape);
            }
        }
        NDManager host = block.manager().newSubManager(Device.cpu());
        NDArray columns = host.create(layers.stream().mapToLong(Layer::columns).toArray());
        stepping = new NDList(columns, host.create(false));
        refreshing = new NDList(columns, host.create(true));
    }

    private static List<Layer> layers(NDList parameters) {
        List<Layer> layers = new ArrayList<>();
        for (int k = 0; k < parameters.size(); ) {
            Shape shape = parameters.get(k).getShape();
            long rows = shape.dimension() == 0 ? 1 : shape.get(0);
            boolean biased = shape.dimension() > 1
                    && k + 1 < parameters.size()
                    && parameters.get(k + 1).getShape().equals(new Shape(rows));
            layers.add(new Layer(rows, shape.size() / rows, biased));
            k += biased ? 2 : 1;
        }
        return layers;
    }

    @Override
    NDList extraArguments(long earlierSteps) {
        boolean due =
                earlierSteps % REFRESH_STEPS == 0 || (earlierSteps < REFRESH_STEPS && Long.bitCount(earlierSteps) == 1);
        return due ? refreshing : stepping;
    }
}
