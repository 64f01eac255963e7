package pilambda.internal.training;

import pilambda.internal.controller.CompiledValue;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.ValueFunction;

/** A network with its parameters. */
public record Iterate(Network network, double[] weights) {
    /** The frozen form, for a built-in architecture. */
    public ValueFunction frozen() {
        return new CompiledValue(network.plant().problem().point(), network.value(weights));
    }
}
