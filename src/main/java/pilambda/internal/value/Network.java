package pilambda.internal.value;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;

/**
 * A value network for one problem, without its blocks and their weights. A <em>block</em> is a trainable function from
 * features to one number, such as a stack of dense layers.
 */
public record Network(
        AnalysedProblem analysed, Architecture architecture, Normalisation normalisation, NetworkForm form) {
    /** The same network with another scale and level of its value. */
    public Network withValue(double scale, double offset) {
        return new Network(analysed, architecture, normalisation.withValue(scale, offset), form);
    }

    public ValueAnsatz ansatz() {
        return form.ansatz()
                .substituted(Map.of(
                        form.valueScale(), Expr.constant(normalisation.valueScale()),
                        form.valueOffset(), Expr.constant(normalisation.valueOffset())));
    }

    /** Whether the value's level is the normalisation's offset, and not fixed by the prior. */
    public boolean hasOffset() {
        return form.ansatz().base().equals(form.valueOffset());
    }

    /** What the blocks are for, in the order of their weights. The body is the last. */
    public List<NetworkForm.Role> roles() {
        return form.slots().stream().map(NetworkForm.Slot::role).toList();
    }

    /** What a block is given, at the normalised point. */
    public Expr input(NetworkForm.Role role, Expr z) {
        return Graphs.substitute(slot(role).features(), Map.of(form.z(), z));
    }

    public int inputSize(NetworkForm.Role role) {
        return slot(role).features().size();
    }

    private NetworkForm.Slot slot(NetworkForm.Role role) {
        return form.slots().get(roles().indexOf(role));
    }

    /** The N of the {@link ValueAnsatz} at the normalised point, from the output of each block. */
    public Expr output(Expr z, List<Expr> outputs) {
        Map<Expr, Expr> replacements = new HashMap<>(Map.of(form.z(), z));
        IntStream.range(0, outputs.size())
                .forEach(k -> replacements.put(form.slots().get(k).result(), outputs.get(k)));
        return Graphs.substitute(form.output(), replacements);
    }

    /** The whole value as a graph of the point, with a graph for each block. */
    Expr value(List<BlockGraph> blocks) {
        Expr z = normalisation.normalised(analysed.problem().point());
        List<NetworkForm.Role> roles = roles();
        List<Expr> outputs = IntStream.range(0, roles.size())
                .mapToObj(k -> blocks.get(k).at(input(roles.get(k), z)))
                .toList();
        ValueAnsatz ansatz = ansatz();
        return ansatz.base().plus(ansatz.gain().times(output(z, outputs)));
    }
}
