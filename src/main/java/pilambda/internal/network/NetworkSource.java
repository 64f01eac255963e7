package pilambda.internal.network;

import static java.util.Objects.requireNonNull;

import ai.djl.Device;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Block;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import pilambda.internal.architectures.Architectures;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Seeds;
import pilambda.internal.tracing.SeededManager;
import pilambda.internal.tracing.Tracer;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Network;
import pilambda.internal.value.ValueFunction;

/** Makes a run's networks. Built-in blocks and the user's own take the same path. */
public final class NetworkSource implements AutoCloseable {
    private final Supplier<Block> custom;
    private final long seed;
    private final IntFunction<Device> device;
    private @Nullable HostNetwork host;

    /**
     * A source that loads PyTorch when it first needs a block.
     *
     * @param custom makes the user's own block, if the architecture is that
     * @param seed decides how the blocks are initialised
     * @param device where to fit a network of this many weights
     */
    public NetworkSource(@Nullable Supplier<Block> custom, long seed, IntFunction<Device> device) {
        this.custom = () -> requireNonNull(requireNonNull(custom).get(), "the supplier gave null");
        this.seed = seed;
        this.device = device;
    }

    /** A source that keeps to the CPU. */
    public static NetworkSource onHost(@Nullable Supplier<Block> custom, long seed) {
        return new NetworkSource(custom, seed, weights -> Device.cpu());
    }

    /** A new block to fit, on the device, which the caller closes. */
    public ValueBlock block(Network network, DataType type) {
        Device chosen = device.apply(host(network).plain().size());
        return blaming(type, () -> tried(network, build(network, chosen, type, UnaryOperator.identity())));
    }

    /** The network with the weights that the seed gives. */
    public FittedNetwork initial(Network network) {
        FittedNetwork drawn = host(network).initial();
        return traced(new FittedNetwork(network, drawn.weights(), drawn.frozen(), drawn.trace()), drawn.weights());
    }

    /** The network with weights that show all that its blocks do. */
    public FittedNetwork sample(Network network) {
        return traced(initial(network), host(network).shaken().weights());
    }

    /** Whether the blocks have as many parameters as this network, which may come from another run. */
    public boolean takes(FittedNetwork fitted) {
        return host(fitted.network()).plain().takes(fitted);
    }

    /** Refuses a saved network whose block no longer computes what it did. */
    public void requireSameBlock(FittedNetwork saved) {
        if (saved.weights().length > 0
                && !(takes(saved) && host(saved.network()).reproduces(saved))) {
            throw new InputException("network", "the block is not the one that the model was trained with");
        }
    }

    /** A network with other weights, and their trace. */
    public FittedNetwork traced(FittedNetwork fitted, double[] weights) {
        HostNetwork blocks = host(fitted.network());
        double[] frozen =
                fitted.frozen().length > 0 ? fitted.frozen() : blocks.initial().frozen();
        return new FittedNetwork(
                fitted.network(),
                weights,
                frozen,
                blocks.trace(new FittedNetwork(fitted.network(), weights, frozen, fitted.trace())));
    }

    /** The value function of a fit. One with no trace works only until this source is closed. */
    public ValueFunction value(FittedNetwork fitted) {
        return fitted.trace().isComplete()
                ? fitted.compiled()
                : new AutogradValue(fitted, host(fitted.network()).plain());
    }

    private HostNetwork host(Network network) {
        if (host == null || !host.serves(network)) {
            close();
            try {
                host = blaming(DataType.FLOAT64, () -> openHost(network, DataType.FLOAT64));
            } catch (InputException e) {
                // A block may multiply by float32 matrices of its own.
                host = blaming(DataType.FLOAT32, () -> openHost(network, DataType.FLOAT32));
            }
        }
        return host;
    }

    private HostNetwork openHost(Network network, DataType type) {
        ValueBlock plain = tried(network, build(network, Device.cpu(), type, UnaryOperator.identity()));
        HostNetwork opened = closingOnFailure(
                plain::close,
                () -> new HostNetwork(network, plain, build(network, Device.cpu(), type, Tracer::watching)));
        return closingOnFailure(opened::close, () -> {
            if (network.architecture().isCustom()) {
                opened.inspect();
            }
            return opened;
        });
    }

    private ValueBlock build(Network network, Device where, DataType type, UnaryOperator<NDManager> view) {
        NDManager manager = Torch.engine().newBaseManager(where);
        Torch.prepareThread();
        SplittableRandom random = Seeds.ofRun(seed, "weights", 0);
        ValueBlock.Makers makers = new ValueBlock.Makers(
                role -> Architectures.block(network, role, custom), home -> view.apply(SeededManager.of(home, random)));
        return closingOnFailure(manager::close, () -> new ValueBlock(network, makers, manager, type));
    }

    /** The block, once it has been seen to run. */
    private static ValueBlock tried(Network network, ValueBlock block) {
        return closingOnFailure(block::close, () -> {
            if (block.size() == 0 || block.size() > Limits.NETWORK_PARAMETERS) {
                throw new InputException("the network has " + Words.count(block.size(), "parameter")
                        + " to train; it needs some, and the limit is " + Limits.NETWORK_PARAMETERS);
            }
            try (NDManager scope = block.manager().newSubManager()) {
                block.output(
                        scope.ones(new Shape(2, network.analysed().problem().pointSize()), block.type()));
            }
            return block;
        });
    }

    private static <T> T closingOnFailure(Runnable close, Supplier<T> step) {
        try {
            return step.get();
        } catch (RuntimeException e) {
            close.run();
            throw e;
        }
    }

    /** A step that runs a block's code for the first time, so that whatever it throws is the block's fault. */
    private static <T> T blaming(DataType type, Supplier<T> step) {
        try {
            return step.get();
        } catch (Failure e) {
            throw e;
        } catch (RuntimeException e) {
            throw new InputException(
                    "network",
                    e instanceof InputException
                            ? String.valueOf(e.getMessage())
                            : "the block fails in " + type + " with " + Words.rootCause(e),
                    e);
        }
    }

    @Override
    public void close() {
        if (host != null) {
            host.close();
            host = null;
        }
    }
}
