package pilambda.internal.network;

import ai.djl.Device;
import ai.djl.ndarray.types.DataType;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.ValueFunction;

/** Networks that are described by a graph, and so are evaluated in plain Java. */
record BuiltInNetworks(Supplier<Device> device) implements NetworkSource {
    @Override
    public ValueBlock block(Network network, DataType type) {
        return new ValueBlock(network, null, device.get(), type);
    }

    @Override
    public double[] drawWeights(Network network, SplittableRandom random) {
        return network.layout().draw(random);
    }

    @Override
    public ValueFunction value(FittedNetwork fitted) {
        return fitted.frozen();
    }

    @Override
    public void close() {
        // It holds no native memory.
    }
}
