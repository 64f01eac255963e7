package pilambda.internal.legacy;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.GraphWriter;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.store.Stored;

/**
 * A network as a file holds it.
 *
 * @param architecture in the form of a configuration's {@code network} section
 * @param graphs none if a block cannot be traced, and then {@code obstacle} says why. Formats 1 and 2 have neither,
 *     nor {@code frozen}.
 * @param seesTarget not there before format 4, and then false, as is {@code ridges}
 */
record StoredNetwork(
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

    /**
     * The network's part of a file of format 5, with its graphs added under a prefix.
     *
     * @param trained false for a network that may have no weights yet
     */
    Node upgraded(Plant plant, boolean trained, String prefix, GraphWriter writer) {
        Network network = network(plant);
        Trace trace =
                !trained && weights.values().length == 0 ? Trace.blockedBy("it has not been fitted") : trace(network);
        putGraphs(network, trace, prefix, writer);
        return Node.mapping(
                "architecture",
                architecture
                        .with("type", Node.of(Node.word(network.architecture().type()), ""))
                        .with("form", Node.of(Node.word(network.architecture().form()), "")),
                "traits",
                Node.mapping("riccati", riccati, "clocks", network.features().clocks(), "parts", parts(plant)),
                "roles",
                network.roles().stream().map(Node::word).toList(),
                "normalisation",
                Stored.node(network.normalisation()),
                "weights",
                weights.text(),
                "frozen",
                frozen == null ? "" : frozen.text(),
                "obstacle",
                trace.isComplete() ? null : trace.obstacle());
    }

    /** The whole value as a graph of the point, or null if a block has no graph. */
    @Nullable
    Expr value(Plant plant) {
        Network network = network(plant);
        Trace trace = trace(network);
        return trace.isComplete() ? network.value(trace.blocks()) : null;
    }

    private Network network(Plant plant) {
        int size = plant.problem().pointSize();
        return new Network(
                plant,
                Architecture.of(architecture),
                new Normalisation(
                        Stored.finite("centre", centre, size),
                        Stored.finite("scale", scale, size),
                        valueScale,
                        valueOffset),
                riccati,
                new Network.Extras(Boolean.TRUE.equals(seesTarget), Boolean.TRUE.equals(ridges))
                        .within(plant.problem()));
    }

    private static void putGraphs(Network network, Trace trace, String prefix, GraphWriter writer) {
        Expr z = Expr.input(network.plant().problem().pointSize());
        List<Expr> results = new ArrayList<>();
        for (Network.Role role : network.roles()) {
            String slot = prefix + "." + results.size();
            if (trace.isComplete()) {
                BlockGraph block = trace.blocks().get(results.size());
                writer.put(slot + ".input", block.input()).put(slot + ".block", block.output());
            }
            Expr result = Expr.input(1);
            writer.put(slot + ".features", network.input(role, z)).put(slot + ".result", result);
            results.add(result);
        }
        Expr size = Expr.input(1);
        Expr offset = Expr.input(1);
        ValueAnsatz ansatz = network.ansatz(size, offset);
        writer.put(prefix + ".z", z)
                .put(prefix + ".output", network.output(z, results))
                .put(prefix + ".value_scale", size)
                .put(prefix + ".value_offset", offset)
                .put(prefix + ".base", ansatz.base())
                .put(prefix + ".gain", ansatz.gain())
                .put(prefix + ".level", ansatz.level())
                .put(prefix + ".size", ansatz.size());
    }

    private static List<String> parts(Plant plant) {
        String prior = plant.termination()
                .match(
                        horizon -> horizon.tracker() == null ? "horizon" : "tracked horizon",
                        goal -> "goal",
                        moving -> "moving goal",
                        set -> "set goal",
                        target -> "target",
                        never -> "never");
        return List.of(prior, "cyclic " + plant.drift().directions().size());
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
