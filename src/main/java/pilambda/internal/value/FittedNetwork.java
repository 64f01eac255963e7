package pilambda.internal.value;

import java.util.List;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.InputException;

/**
 * A network with its parameters.
 *
 * @param weights the parameters that training moves, one after another
 * @param frozen the parameters that training leaves alone. If this is empty, any such keep the block's initial values.
 */
public record FittedNetwork(Network network, double[] weights, double[] frozen, Trace trace) {
    /** A network before its first fit. */
    public static FittedNetwork unfitted(Network network) {
        return new FittedNetwork(network, new double[0], new double[0], Trace.blockedBy("it has not been fitted"));
    }

    /** A network whose blocks give 0, so that the value is the base of its ansatz. */
    public static FittedNetwork silent(Network network) {
        List<BlockGraph> blocks = network.roles().stream()
                .map(role -> new BlockGraph(Expr.input(network.inputSize(role)), Expr.ZERO))
                .toList();
        return new FittedNetwork(network, new double[0], new double[0], Trace.of(blocks));
    }

    /** See {@link Network#withValue}. */
    public FittedNetwork withValue(double scale, double offset) {
        return new FittedNetwork(network.withValue(scale, offset), weights, frozen, trace);
    }

    /**
     * The value as a graph of the point.
     *
     * @param purpose what it is needed for, as the start of the error if there is none
     */
    public Expr value(String purpose) {
        if (!trace.isComplete()) {
            throw new InputException(purpose, "the network's block has no graph, because " + trace.obstacle());
        }
        return network.value(trace.blocks());
    }

    /** The value in plain Java. */
    public ValueFunction compiled() {
        return new CompiledValue(
                network.analysed().problem().point(), value("cannot run the model without its Java code"));
    }
}
