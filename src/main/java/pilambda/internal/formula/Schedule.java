package pilambda.internal.formula;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * A function as a list of steps, which is what every back end renders. Equal terms are computed once, and whatever a
 * loop's state does not reach is computed before the loop.
 */
public final class Schedule {
    private record Key(Op op, int rows, int columns, int index, List<Expr> args, Object content) {}

    private final List<Expr> inputs;
    private final List<Expr> outputs;
    private final List<Expr> nodes;
    private final List<Expr> steps = new ArrayList<>();
    private final Map<Expr, List<Expr>> bodies = new HashMap<>();
    private final Map<Expr, Integer> numbers = new HashMap<>();

    /** A schedule in which every {@link LinearSolve} is written out, as the back ends other than Java need. */
    public Schedule(List<Expr> inputs, List<Expr> outputs) {
        this(inputs, outputs, Graphs::writtenOut);
    }

    private Schedule(List<Expr> inputs, List<Expr> outputs, UnaryOperator<List<Expr>> rewrite) {
        this.inputs = inputs;
        this.outputs = shared(rewrite.apply(outputs));
        this.nodes = Graphs.order(this.outputs);
        for (Expr node : inputs) {
            numbers.put(node, numbers.size());
        }
        Set<Expr> inner = new HashSet<>();
        for (Expr node : nodes) {
            numbers.putIfAbsent(node, numbers.size());
            if (node.op() == Op.LOOP) {
                List<Expr> needed = Graphs.order(List.of(node.arg(2)));
                Set<Expr> varying = Graphs.dependents(needed, node.arg(1));
                List<Expr> body = needed.stream()
                        .filter(part -> varying.contains(part) && !part.args().isEmpty())
                        .toList();
                bodies.put(node, body);
                inner.addAll(body);
            }
        }
        nodes.stream()
                .filter(node -> !node.args().isEmpty() && !inner.contains(node))
                .forEach(steps::add);
    }

    /** A schedule that keeps each {@link LinearSolve} as a call of Java code. */
    static Schedule withCalls(List<Expr> inputs, List<Expr> outputs) {
        return new Schedule(inputs, outputs, UnaryOperator.identity());
    }

    private static List<Expr> shared(List<Expr> roots) {
        Map<Key, Expr> unique = new HashMap<>();
        Map<Expr, Expr> copies = new HashMap<>();
        for (Expr node : Graphs.order(roots)) {
            List<Expr> args = node.args().stream().map(copies::get).toList();
            Expr copy = node.op() == Op.FROZEN ? args.get(0) : node.rebuilt(args);
            Object content = copy.op() == Op.INPUT
                    ? copy
                    : copy.op() == Op.EXTERNAL ? requireNonNull(copy.function()) : copy.bits();
            Key key = new Key(copy.op(), copy.rows(), copy.columns(), copy.index(), copy.args(), content);
            copies.put(node, unique.computeIfAbsent(key, unused -> copy));
        }
        return roots.stream().map(copies::get).toList();
    }

    public List<Expr> inputs() {
        return inputs;
    }

    public List<Expr> outputs() {
        return outputs;
    }

    /** Every node, with the inputs, constants and loop bodies. */
    public List<Expr> nodes() {
        return nodes;
    }

    public List<Expr> constants() {
        return nodes.stream().filter(Expr::isConstant).toList();
    }

    /** The operations outside loops, in order. */
    public List<Expr> steps() {
        return steps;
    }

    /** The operations inside a loop, in order. */
    public List<Expr> body(Expr loop) {
        return requireNonNull(bodies.get(loop));
    }

    /** A number that is this node's alone. The inputs come first. */
    public int number(Expr node) {
        return requireNonNull(numbers.get(node));
    }
}
