package pilambda.internal.controller;

/** A network with its parameters. */
public record FittedNetwork(Network network, double[] weights) {
    /** The frozen form, for a built-in architecture. */
    public ValueFunction frozen() {
        return new CompiledValue(network.plant().problem().point(), network.value(weights));
    }
}
