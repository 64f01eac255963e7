package pilambda.internal.model;

import pilambda.internal.config.SettingsReader;
import pilambda.internal.controller.Architecture;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.Normalisation;
import pilambda.internal.input.Node;
import pilambda.internal.problem.Plant;

/**
 * A network as a file holds it.
 *
 * @param architecture in the form of a configuration's {@code network} section
 */
public record StoredNetwork(
        Node architecture,
        boolean riccati,
        double[] centre,
        double[] scale,
        double valueScale,
        double valueOffset,
        Stored.Packed weights) {
    public static StoredNetwork of(FittedNetwork fitted) {
        Network network = fitted.network();
        Normalisation scales = network.normalisation();
        return new StoredNetwork(
                SettingsReader.section(network.architecture()),
                network.riccati(),
                scales.centre(),
                scales.scale(),
                scales.valueScale(),
                scales.valueOffset(),
                new Stored.Packed(fitted.weights()));
    }

    /** The network for a plant. Unless it is trained, it may have no weights yet. */
    public FittedNetwork fitted(Plant plant, boolean trained) {
        int size = plant.problem().pointSize();
        Network network = new Network(
                plant,
                SettingsReader.architecture(architecture).sizedFor(plant.problem()),
                new Normalisation(
                        Stored.finite("centre", centre, size),
                        Stored.finite("scale", scale, size),
                        valueScale,
                        valueOffset),
                riccati);
        if (network.architecture().type() == Architecture.Type.CUSTOM) {
            return new FittedNetwork(network, weights.values());
        }
        int count = network.layout().count();
        return new FittedNetwork(network, Stored.sized("weights", weights.values(), count, trained ? count : 0));
    }
}
