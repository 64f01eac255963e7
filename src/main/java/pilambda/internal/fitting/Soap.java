package pilambda.internal.fitting;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import pilambda.internal.network.Script;
import pilambda.internal.network.Torch;
import pilambda.internal.network.ValueBlock;

/**
 * SOAP (Vyas and others, 2024): Adam in the eigenbases of GGᵀ and GᵀG, for each layer's gradient G with its bias as one
 * more column. That is a Kronecker-factored curvature, which carries over from one policy iteration to the next.
 */
final class Soap extends MomentDescent {
    /** β₁, the decay factor of the gradient's running mean. It is Adam's usual one. */
    private static final double FIRST = 0.9;

    /**
     * β₂, the decay factor of the second moments and of the curvature. It averages over about a hundred steps, which is
     * a quarter of a standard fit.
     */
    private static final double SECOND = 0.99;

    /**
     * The eigenvectors are computed again once in this many steps, since they cost as much as several steps and turn
     * only slowly. At first the curvature changes quickly, so they are also computed at steps 1, 2, 4, 8 and 16.
     */
    private static final int REFRESH_STEPS = 30;

    /** Successive gradients are much alike, so the curvature is updated only once in this many steps. */
    private static final int SAMPLING = 3;

    /**
     * If a layer has more rows than this, or more columns, it is not rotated on that side. The eigenvectors of so large
     * a matrix would cost more than they save.
     */
    private static final int LONGEST_SIDE = 1100;

    /**
     * A parameter as a matrix.
     *
     * @param biased whether the next parameter is its bias
     * @param plain whether it is updated by plain Adam, with no rotation. Adam moves each coordinate by about the
     *     learning rate. In the eigenbasis, a change that all the weights share would be a single coordinate, and so
     *     would move far more slowly.
     */
    private record Layer(long rows, long columns, boolean biased, boolean plain) {
        /** The size of the matrices that rotate a side of this length. */
        long rotation(long side) {
            return plain || side > LONGEST_SIDE ? 1 : side;
        }

        long width() {
            return columns + (biased ? 1 : 0);
        }

        /**
         * For each entry of the matrix, row by row, its index among the layer's weights. In the matrix the bias is the
         * last column, while among the weights it comes after all the rows.
         */
        LongStream entries() {
            return LongStream.range(0, rows * width())
                    .map(k ->
                            k % width() < columns ? k / width() * columns + k % width() : rows * columns + k / width());
        }
    }

    private final NDList stepping;
    private final NDList sampling;
    private final NDList refreshing;

    Soap(ValueBlock block) {
        super(
                block,
                Script.named("soap", Map.of("FIRST", FIRST, "SECOND", SECOND, "SIDES", Math.pow(SECOND, SAMPLING))),
                FIRST,
                SECOND);
        loadEigensolver(block.manager());
        List<Layer> layers = layers(block.trained(), block.orthonormal());
        for (Layer layer : layers) {
            long width = layer.width();
            long left = layer.rotation(layer.rows());
            long right = layer.rotation(width);
            for (long[] shape : new long[][] {{layer.rows(), width}, {left, left}, {right, right}}) {
                allocate(shape);
                allocate(shape);
            }
        }
        long[] order = order(layers);
        long[] places = new long[order.length];
        for (int k = 0; k < order.length; k++) {
            places[(int) order[k]] = k;
        }
        NDArray there = block.manager().create(order);
        NDArray back = block.manager().create(places);
        NDManager host = block.manager().newSubManager(Device.cpu());
        stepping = new NDList(there, back, host.create(0));
        sampling = new NDList(there, back, host.create(1));
        refreshing = new NDList(there, back, host.create(2));
    }

    /**
     * PyTorch loads its linear algebra for CUDA at the first call, and throws if another thread calls meanwhile, as the runs of a
     * sweep would. So before its first step each run solves a tiny problem on its device, and they do so one at a time.
     */
    private static synchronized void loadEigensolver(NDManager device) {
        try (NDManager scratch = device.newSubManager()) {
            Script.named("eigenvalues").call(Torch.tensor(scratch, DataType.FLOAT64, new double[] {2, 1, 1, 2}, 2, 2));
        }
    }

    private static long[] order(List<Layer> layers) {
        LongStream.Builder order = LongStream.builder();
        long offset = 0;
        for (Layer layer : layers) {
            long first = offset;
            layer.entries().forEach(entry -> order.add(first + entry));
            offset += layer.rows() * layer.width();
        }
        return order.build().toArray();
    }

    private static List<Layer> layers(NDList parameters, List<Boolean> orthonormal) {
        List<Layer> layers = new ArrayList<>();
        for (int k = 0; k < parameters.size(); ) {
            Shape shape = parameters.get(k).getShape();
            long rows = shape.dimension() == 0 ? 1 : shape.get(0);
            boolean biased = shape.dimension() > 1
                    && k + 1 < parameters.size()
                    && parameters.get(k + 1).getShape().equals(new Shape(rows));
            layers.add(new Layer(rows, shape.size() / rows, biased, orthonormal.get(k)));
            k += biased ? 2 : 1;
        }
        return layers;
    }

    @Override
    NDList extraArguments(long earlierSteps) {
        boolean due =
                earlierSteps % REFRESH_STEPS == 0 || (earlierSteps < REFRESH_STEPS && Long.bitCount(earlierSteps) == 1);
        return due ? refreshing : earlierSteps % SAMPLING == 0 ? sampling : stepping;
    }
}
