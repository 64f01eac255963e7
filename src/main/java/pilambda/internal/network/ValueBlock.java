package pilambda.internal.network;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Block;
import ai.djl.nn.Parameter;
import ai.djl.nn.SequentialBlock;
import ai.djl.training.ParameterStore;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.Weights;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;

/** A network's DJL block on a device, with its parameters seen as one flat vector. It owns their native memory. */
public final class ValueBlock implements AutoCloseable {
    private final NDManager manager;
    private final DataType type;
    private final Block block;
    private final ParameterStore store;
    private final NDList parameters = new NDList();
    private final Script assign;

    /** @param custom makes the user's block, from features to one value; null for a built-in architecture */
    public ValueBlock(Network network, @Nullable Supplier<Block> custom, Device device, DataType type) {
        this.type = type;
        manager = Torch.engine().newBaseManager(device);
        Torch.prepareThread();
        Expr z = Expr.input(network.plant().problem().pointSize());
        Weights weights = new Weights(null);
        block = custom == null
                ? new GraphBlock(z, weights, network.output(z, weights))
                : new SequentialBlock()
                        .add(new GraphBlock(z, weights, network.features(z)))
                        .add(custom.get());
        if (block.getParameters().values().stream().anyMatch(Parameter::isInitialized)) {
            manager.close();
            throw new InputException("the block supplier must give a new, uninitialised block each time");
        }
        block.initialize(manager, type, new Shape(1, z.size()));
        store = new ParameterStore(manager, false);
        block.getParameters().values().stream()
                .filter(Parameter::requiresGradient)
                .forEach(parameter -> parameters.add(parameter.getArray()));
        if (parameters.isEmpty() || block.getOutputShapes(new Shape[] {new Shape(2, z.size())})[0].size() != 2) {
            manager.close();
            throw new InputException("the block must have parameters, and map (batch, features) to (batch, 1)");
        }
        StringBuilder body = new StringBuilder();
        long offset = 0;
        for (int k = 0; k < parameters.size(); k++) {
            long size = parameters.get(k).size();
            body.append(Words.format(
                    "torch.copy_(torch.detach(p%d), torch.view_as(torch.narrow(flat, 0, %d, %d), p%d))\n",
                    k, offset, size, k));
            offset += size;
        }
        assign = Script.of(
                Stream.concat(Stream.of("flat"), Script.names("p", parameters.size()).stream())
                        .toList(),
                body + "return annotate(List[Tensor], [])");
    }

    /** A custom block in doubles on the CPU, as a deployed controller uses it. */
    public static ValueBlock onHost(Network network, Supplier<Block> custom) {
        return new ValueBlock(network, custom, Torch.device("cpu"), DataType.FLOAT64);
    }

    public NDManager manager() {
        return manager;
    }

    public DataType type() {
        return type;
    }

    public NDList parameters() {
        return parameters;
    }

    public int size() {
        return (int) parameters.stream().mapToLong(NDArray::size).sum();
    }

    public NDArray forward(NDArray z) {
        return block.forward(store, new NDList(z), true).head();
    }

    public void assign(NDArray flat) {
        assign.call(new NDList(flat).addAll(parameters));
    }

    public void assign(double[] flat) {
        if (flat.length != size()) {
            throw new InputException("the block has " + size() + " parameters, but the model has " + flat.length);
        }
        try (NDArray tensor = Torch.tensor(manager, type, flat, flat.length)) {
            assign(tensor);
        }
    }

    /** Initial parameters for a custom block. Matrices come from this generator, since DJL's is shared by the whole JVM. */
    public double[] draw(SplittableRandom random) {
        return Vectors.join(parameters.stream()
                .map(tensor -> {
                    if (tensor.getShape().dimension() < 2) {
                        return Torch.doubles(tensor);
                    }
                    double spread = Math.sqrt(3.0 * tensor.getShape().get(0) / tensor.size());
                    return Vectors.of((int) tensor.size(), unused -> spread * random.nextDouble(-1, 1));
                })
                .toArray(double[][]::new));
    }

    @Override
    public void close() {
        manager.close();
    }
}
