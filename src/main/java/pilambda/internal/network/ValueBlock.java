package pilambda.internal.network;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.AbstractBlock;
import ai.djl.nn.Block;
import ai.djl.nn.Parameter;
import ai.djl.training.ParameterStore;
import ai.djl.util.PairList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Network;
import pilambda.internal.value.NetworkForm;

/**
 * A whole network as a DJL block, from normalised points to its output N and the gradient of that, by autograd. Its
 * children are the architecture's blocks. It owns their native memory.
 */
public final class ValueBlock extends AbstractBlock implements AutoCloseable {
    private final NDManager manager;
    private final DataType type;
    private final List<BlockInstance> parts = new ArrayList<>();
    private final List<GraphScript> features = new ArrayList<>();
    private final GraphScript combination;
    private final List<NetworkForm.Role> roles;
    private final NDList trained;
    private final NDList frozen;
    private final Script slope = Script.named("slope");

    /** What {@link #hold} was last given. */
    private double @Nullable [] held;

    /** How the blocks are made: each for its role, and initialised through a view of its manager. */
    record Makers(Function<NetworkForm.Role, Block> blocks, UnaryOperator<NDManager> view) {}

    /** The manager becomes this block's own. */
    ValueBlock(Network network, Makers makers, NDManager manager, DataType type) {
        this.manager = manager;
        this.type = type;
        Expr z = Expr.input(network.analysed().problem().pointSize());
        List<Expr> outputs = new ArrayList<>();
        roles = network.roles();
        for (NetworkForm.Role role : roles) {
            Expr input = network.input(role, z);
            NDManager home = manager.newSubManager();
            Block block = addChildBlock(Node.word(role), makers.blocks().apply(role));
            parts.add(new BlockInstance(block, input.size(), home, makers.view().apply(home), type));
            features.add(new GraphScript(List.of(z), input, manager, type));
            outputs.add(Expr.input(1));
        }
        combination = new GraphScript(
                Stream.concat(Stream.of(z), outputs.stream()).toList(), network.output(z, outputs), manager, type);
        trained = arrays(true);
        frozen = arrays(false);
        beforeInitialize(new Shape(1, z.size()));
    }

    private NDList arrays(boolean moving) {
        return new NDList(parts.stream()
                .flatMap(part -> part.parameters(moving).map(part::array))
                .map(Script::listed)
                .toList());
    }

    public NDManager manager() {
        return manager;
    }

    public DataType type() {
        return type;
    }

    List<BlockInstance> parts() {
        return parts;
    }

    /** The arrays that training moves, in the order of the weights. */
    public NDList trained() {
        return trained;
    }

    /** The parameters of those arrays. */
    public List<Parameter> trainedParameters() {
        return parts.stream().flatMap(part -> part.parameters(true)).toList();
    }

    /** For each of those, whether it weighs features that are orthonormal, so that a fit has no curvature to correct. */
    public List<Boolean> orthonormal() {
        return IntStream.range(0, parts.size())
                .boxed()
                .flatMap(k -> parts.get(k).parameters(true).map(unused -> roles.get(k) == NetworkForm.Role.ADDITIVE))
                .toList();
    }

    /** The number of weights. */
    public int size() {
        return count(trained);
    }

    private static int count(NDList arrays) {
        return Math.toIntExact(arrays.stream().mapToLong(NDArray::size).sum());
    }

    /** The most inputs that a unit has. */
    public int fanIn() {
        return (int) trained.stream()
                .map(NDArray::getShape)
                .filter(shape -> shape.dimension() > 1)
                .mapToLong(shape -> shape.size() / shape.get(0))
                .max()
                .orElse(1);
    }

    double[] weights() {
        return Torch.doubles(trained);
    }

    double[] frozenValues() {
        return Torch.doubles(frozen);
    }

    /** Whether a network's parameters are as many as this block's. */
    boolean takes(FittedNetwork fitted) {
        return fitted.weights().length == size()
                && (fitted.frozen().length == 0 || fitted.frozen().length == count(frozen));
    }

    /** Takes on a network's parameters, unless it has them already. */
    @SuppressWarnings("ReferenceEquality")
    public void hold(FittedNetwork fitted) {
        if (!takes(fitted)) {
            throw new InputException("the block has " + Words.count(size(), "parameter") + " and " + count(frozen)
                    + " frozen ones, but the model has " + fitted.weights().length + " and " + fitted.frozen().length);
        }
        if (held != fitted.weights()) {
            Torch.fill(trained, fitted.weights());
            Torch.fill(frozen, fitted.frozen());
            held = fitted.weights();
        }
    }

    /** Makes the trained parameters views of a vector on the device. From then on, whoever moves that sets them. */
    public void bind(NDArray weights) {
        Script.named("bind").call(new NDList(weights).addAll(trained));
    }

    /** N at each row, as a column. */
    NDArray output(NDArray z) {
        NDList arguments = new NDList(z);
        for (int k = 0; k < parts.size(); k++) {
            arguments.add(parts.get(k).forward(features.get(k).apply(new NDList(z))));
        }
        return combination.apply(arguments);
    }

    @Override
    protected NDList forwardInternal(
            ParameterStore store, NDList inputs, boolean training, @Nullable PairList<String, Object> options) {
        NDArray z = inputs.head();
        NDArray output = output(z);
        return new NDList(output, slope.call(z, output).head());
    }

    @Override
    public Shape[] getOutputShapes(Shape[] inputs) {
        return new Shape[] {new Shape(inputs[0].get(0), 1), inputs[0]};
    }

    /** It always is. DJL asks in every step, and would walk all the parameters to find out. */
    @Override
    public boolean isInitialized() {
        return true;
    }

    @Override
    public void close() {
        manager.close();
    }
}
