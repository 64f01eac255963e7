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

/** Blocks of the user's own, evaluated by autograd. All of a run's value functions share one block in doubles. */
final class CustomNetworks implements NetworkSource {
    private final Supplier<Block> custom;
    private final Supplier<Device> device;
    private @Nullable ValueBlock shared;

    CustomNetworks(Supplier<Block> custom, Supplier<Device> device) {
        this.custom = custom;
        this.device = device;
    }

    @Override
    public ValueBlock block(Network network, DataType type) {
        return new ValueBlock(network, custom, device.get(), type);
    }

    private ValueBlock shared(Network network) {
        if (shared == null) {
            shared = block(network, DataType.FLOAT64);
        }
        return shared;
    }

    @Override
    public double[] drawWeights(Network network, SplittableRandom random) {
        return shared(network).draw(random);
    }

    @Override
    public ValueFunction value(FittedNetwork fitted) {
        return new AutogradValue(fitted.network(), shared(fitted.network()), fitted.weights());
    }

    @Override
    public void close() {
        if (shared != null) {
            shared.close();
        }
    }
}
