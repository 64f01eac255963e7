package pilambda.internal.model;

import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.config.SettingsReader;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.GraphReader;
import pilambda.internal.formula.GraphWriter;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Problem;
import pilambda.internal.store.Stored;
import pilambda.internal.value.BlockGraph;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Network;
import pilambda.internal.value.NetworkForm;
import pilambda.internal.value.Normalisation;
import pilambda.internal.value.Trace;
import pilambda.internal.value.ValueAnsatz;

/**
 * A {@link FittedNetwork} as a file holds it, less its graphs. The names of those begin with a prefix, since a checkpoint holds two networks.
 *
 * @param architecture in the form of a configuration's {@code network} section
 * @param obstacle why the blocks have no graphs; left out if they have
 */
public record StoredNetwork(
        Node architecture,
        NetworkForm.Traits traits,
        List<NetworkForm.Role> roles,
        Normalisation normalisation,
        Stored.Packed weights,
        Stored.Packed frozen,
        @Stored.Omissible @Nullable String obstacle) {
    public static StoredNetwork of(FittedNetwork fitted, String prefix, GraphWriter graphs) {
        Network network = fitted.network();
        NetworkForm form = network.form();
        graphs.put(prefix + ".z", form.z())
                .put(prefix + ".output", form.output())
                .put(prefix + ".value_scale", form.valueScale())
                .put(prefix + ".value_offset", form.valueOffset())
                .put(prefix + ".base", form.ansatz().base())
                .put(prefix + ".gain", form.ansatz().gain())
                .put(prefix + ".level", form.ansatz().level())
                .put(prefix + ".size", form.ansatz().size());
        for (int k = 0; k < form.slots().size(); k++) {
            String slot = prefix + "." + k;
            graphs.put(slot + ".features", form.slots().get(k).features())
                    .put(slot + ".result", form.slots().get(k).result());
            if (fitted.trace().isComplete()) {
                BlockGraph block = fitted.trace().blocks().get(k);
                graphs.put(slot + ".input", block.input()).put(slot + ".block", block.output());
            }
        }
        return new StoredNetwork(
                SettingsReader.section(network.architecture()),
                form.traits(),
                network.roles(),
                network.normalisation(),
                new Stored.Packed(fitted.weights()),
                new Stored.Packed(fitted.frozen()),
                fitted.trace().isComplete() ? null : fitted.trace().obstacle());
    }

    /** The network, after checking that all this fits the problem. */
    public FittedNetwork fitted(AnalysedProblem analysed, String prefix, GraphReader graphs) {
        Problem problem = analysed.problem();
        Stored.finite("centre", normalisation.centre(), problem.pointSize());
        Stored.finite("scale", normalisation.scale(), problem.pointSize());
        if (roles.isEmpty() || Set.copyOf(roles).size() < roles.size()) {
            throw new InputException("roles", "must name each block once");
        }
        NetworkForm form = form(problem, prefix, graphs);
        Network network = new Network(analysed, SettingsReader.architecture(architecture), normalisation, form);
        Trace trace = obstacle != null ? Trace.blockedBy(Words.printable(obstacle)) : trace(form, prefix, graphs);
        return new FittedNetwork(network, weights.values(), frozen.values(), trace);
    }

    private NetworkForm form(Problem problem, String prefix, GraphReader graphs) {
        Expr z = graphs.input(prefix + ".z", problem.pointSize());
        List<NetworkForm.Slot> slots = IntStream.range(0, roles.size())
                .mapToObj(k -> new NetworkForm.Slot(
                        roles.get(k),
                        graphs.graph(prefix + "." + k + ".features", List.of(z)),
                        graphs.input(prefix + "." + k + ".result", 1)))
                .toList();
        Expr[] arguments = Stream.concat(Stream.of(z), slots.stream().map(NetworkForm.Slot::result))
                .toArray(Expr[]::new);
        Expr scale = graphs.input(prefix + ".value_scale", 1);
        Expr offset = graphs.input(prefix + ".value_offset", 1);
        Function<String, Expr> part = name -> graphs.graph(prefix + name, 1, problem.point(), scale, offset);
        return new NetworkForm(
                z,
                slots,
                graphs.graph(prefix + ".output", 1, arguments),
                scale,
                offset,
                new ValueAnsatz(part.apply(".base"), part.apply(".gain"), part.apply(".level"), part.apply(".size")),
                traits);
    }

    private static Trace trace(NetworkForm form, String prefix, GraphReader graphs) {
        return Trace.of(IntStream.range(0, form.slots().size())
                .mapToObj(k -> {
                    Expr input = graphs.input(
                            prefix + "." + k + ".input",
                            form.slots().get(k).features().size());
                    return new BlockGraph(input, graphs.graph(prefix + "." + k + ".block", 1, input));
                })
                .toList());
    }
}
