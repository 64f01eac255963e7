package pilambda.internal.network;

import static java.util.Objects.requireNonNull;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Block;
import ai.djl.nn.Parameter;
import ai.djl.training.ParameterStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.input.InputException;
import pilambda.internal.tracing.Tracer;

/**
 * One initialised block, with its arrays. It always runs in inference mode: the function that is fitted must be the one
 * that is deployed, and batch statistics would mix the rows whose gradients are λ.
 */
final class BlockInstance {
    /** The name of the managers of all instances, by which a block that is already in use is known. */
    private static final String OWNER = "pilambda block";

    private final Block block;
    private final int inputs;
    private final NDManager home;
    private final Map<Parameter, NDArray> arrays = new HashMap<>();
    private final List<NDArray> owned;
    private final ParameterStore store;

    /**
     * @param home a manager for this block alone
     * @param view the same manager as the block is to see it
     */
    BlockInstance(Block block, int inputs, NDManager home, NDManager view, DataType type) {
        this.block = block;
        this.inputs = inputs;
        this.home = home;
        home.setName(OWNER);
        // A parameter that comes with an array may share it with other blocks, so training moves a copy.
        parameters()
                .filter(Parameter::isInitialized)
                .forEach(parameter -> arrays.put(parameter, copy(parameter, view, type)));
        block.initialize(view, type, new Shape(1, inputs));
        parameters().forEach(parameter -> arrays.putIfAbsent(parameter, parameter.getArray()));
        owned = home.getManagedArrays();
        store = new ParameterStore(view, false) {
            @Override
            public @Nullable NDArray getValue(@Nullable Parameter parameter, Device device, boolean training) {
                return parameter == null ? null : arrays.getOrDefault(parameter, parameter.getArray());
            }
        };
    }

    private static NDArray copy(Parameter parameter, NDManager view, DataType type) {
        NDArray given = parameter.getArray();
        if (given.isReleased() || OWNER.equals(given.getManager().getName())) {
            throw new InputException("the supplier must give a new block each time");
        }
        NDArray copy = view.create(given.toByteBuffer(), given.getShape(), given.getDataType());
        NDArray typed = given.getDataType().isFloating() ? copy.toType(type, false) : copy;
        typed.setRequiresGradient(parameter.requiresGradient());
        return typed;
    }

    private Stream<Parameter> parameters() {
        return block.getParameters().values().stream();
    }

    int inputs() {
        return inputs;
    }

    /** The parameters that are trained, or the frozen ones. */
    Stream<Parameter> parameters(boolean trained) {
        return parameters()
                .filter(parameter -> parameter.requiresGradient() == trained
                        && array(parameter).getDataType().isFloating());
    }

    NDArray array(Parameter parameter) {
        return Tracer.plain(requireNonNull(arrays.get(parameter)));
    }

    /**
     * The output, as a column. A result belongs to its first operand's manager, so the block's arrays are lent to the
     * input's meanwhile. Otherwise a {@code weight.transpose()} would leak in every step.
     */
    NDArray forward(NDArray features) {
        NDManager scope = Tracer.plain(features).getManager();
        owned.forEach(array -> array.attach(scope));
        try {
            NDArray output = block.forward(store, new NDList(features), false).singletonOrThrow();
            long rows = features.getShape().get(0);
            if (output.size() != rows) {
                throw new InputException("the block must map (batch, features) to (batch, 1), but it maps "
                        + features.getShape() + " to " + output.getShape());
            }
            return output.getShape().dimension() == 2 ? output : output.reshape(rows, 1);
        } finally {
            owned.forEach(array -> array.attach(home));
        }
    }
}
