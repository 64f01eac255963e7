package pilambda.internal.network;

import ai.djl.Device;
import ai.djl.ndarray.types.DataType;
import ai.djl.nn.Block;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.ValueFunction;

/** Where a run's networks come from. Built-in architectures and blocks of the user's own differ here and nowhere else. */
public interface NetworkSource extends AutoCloseable {
    /** A new DJL block to train, which the caller closes. */
    ValueBlock block(Network network, DataType type);

    double[] drawWeights(Network network, SplittableRandom random);

    /** The value function of a fit. It may work only until this source is closed. */
    ValueFunction value(FittedNetwork fitted);

    @Override
    void close();

    /**
     * The source for a run.
     *
     * @param custom makes the user's own block; null for a built-in architecture
     * @param device is first asked when a block is needed, so it may still be loading
     */
    static NetworkSource of(@Nullable Supplier<Block> custom, Supplier<Device> device) {
        return custom == null ? new BuiltInNetworks(device) : new CustomNetworks(custom, device);
    }
}
