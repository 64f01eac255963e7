package pilambda.internal.model;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.config.SettingsReader;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.Normalisation;
import pilambda.internal.controller.Trace;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Plant;

/**
 * A network as a file holds it.
 *
 * @param architecture in the form of a configuration's {@code network} section
 * @param graphs none if a block cannot be traced, and then {@code obstacle} says why. Formats 1 and 2 have neither,
 *     nor {@code frozen}.
 * @param seesTarget not there before format 4, and then false, as is {@code ridges}
 */
public record StoredNetwork(
        Node architecture,
        boolean riccati,
        @Stored.Omissible @Nullable Boolean seesTarget,
        @Stored.Omissible @Nullable Boolean ridges,
        double[] centre,
        double[] scale,
        double valueScale,
        double valueOffset,
        Stored.Packed weights,
        @Stored.Omissible Stored.@Nullable Packed frozen,
        @Stored.Omissible @Nullable List<StoredGraph> graphs,
        @Stored.Omissible @Nullable String obstacle) {
    public static StoredNetwork of(FittedNetwork fitted) {
        Network network = fitted.network();
        Normalisation scales = network.normalisation();
        return new StoredNetwork(
                SettingsReader.section(network.architecture()),
                network.riccati(),
                network.extras().faces(),
                network.extras().ridges(),
                scales.centre(),
                scales.scale(),
                scales.valueScale(),
                scales.valueOffset(),
                new Stored.Packed(fitted.weights()),
                new Stored.Packed(fitted.frozen()),
                fitted.trace().blocks().stream().map(StoredGraph::of).toList(),
                fitted.trace().isComplete() ? null : fitted.trace().obstacle());
    }

    /** The network for a plant. Unless it is trained, it may have no weights yet. */
    public FittedNetwork fitted(Plant plant, boolean trained) {
        int size = plant.problem().pointSize();
        Network network = new Network(
                plant,
                SettingsReader.architecture(section()).sizedFor(plant.problem()),
                new Normalisation(
                        Stored.finite("centre", centre, size),
                        Stored.finite("scale", scale, size),
                        valueScale,
                        valueOffset),
                riccati,
                new Network.Extras(Boolean.TRUE.equals(seesTarget), Boolean.TRUE.equals(ridges))
                        .within(plant.problem()));
        if (!trained && weights.values().length == 0) {
            return FittedNetwork.unfitted(network);
        }
        return new FittedNetwork(
                network, weights.values(), frozen == null ? new double[0] : frozen.values(), trace(network));
    }

    /** Formats 1 and 2 name no form, and their custom blocks were plain. */
    private Node section() {
        boolean early = !architecture.get("form").isPresent()
                && architecture.get("type").text("").equals("custom");
        return early ? architecture.with("form", Node.of("plain", "")) : architecture;
    }

    private Trace trace(Network network) {
        List<StoredGraph> stored = graphs;
        if (stored == null) {
            return EarlyNetworks.trace(network, weights.values());
        }
        if (stored.isEmpty() && obstacle != null) {
            return Trace.blockedBy(Words.printable(obstacle));
        }
        List<Network.Role> roles = network.roles();
        if (stored.size() != roles.size()) {
            throw new InputException("graphs", "expected " + Words.count(roles.size(), "graph"));
        }
        return Trace.of(IntStream.range(0, roles.size())
                .mapToObj(k -> stored.get(k).graph(network.inputSize(roles.get(k))))
                .toList());
    }
}
