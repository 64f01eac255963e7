package pilambda.internal.formula;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.input.Node;

/** Collects named graphs, and turns them into a {@link GraphTable}. */
public final class GraphWriter {
    /** The entries of a constant, compared bit for bit. */
    private record Entries(double[] values) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Entries entries && Arrays.equals(values, entries.values);
        }

        @Override
        public int hashCode() {
            return Arrays.hashCode(values);
        }
    }

    private final Map<String, Expr> named = new LinkedHashMap<>();

    /** Adds a graph, or nothing if it is null. */
    public GraphWriter put(String name, @Nullable Expr graph) {
        if (graph != null) {
            named.put(name, graph);
        }
        return this;
    }

    public GraphTable table() {
        Encoding encoding = new Encoding();
        Graphs.order(List.copyOf(named.values())).forEach(encoding::add);
        Map<String, Integer> names = new LinkedHashMap<>();
        named.forEach((name, graph) -> names.put(name, encoding.position(graph)));
        return new GraphTable(
                names,
                encoding.operations,
                encoding.nodes.build().toArray(),
                encoding.constants.build().toArray());
    }

    /** The nodes so far. */
    private static final class Encoding {
        private final Map<Expr, Integer> positions = new HashMap<>();
        private final Map<Entries, Integer> offsets = new HashMap<>();
        private final List<String> operations = new ArrayList<>();
        private final IntStream.Builder nodes = IntStream.builder();
        private final DoubleStream.Builder constants = DoubleStream.builder();
        private int stored;

        int position(Expr node) {
            return requireNonNull(positions.get(node));
        }

        void add(Expr node) {
            String operation = operation(node);
            if (!operations.contains(operation)) {
                operations.add(operation);
            }
            int[] numbers = numbers(node);
            nodes.add(operations.indexOf(operation)).add(numbers.length);
            Arrays.stream(numbers).forEach(nodes);
            nodes.add(node.args().size());
            node.args().forEach(arg -> nodes.add(position(arg)));
            positions.put(node, positions.size());
        }

        private static String operation(Expr node) {
            if (node.function() instanceof LinearSolve solve) {
                return solve.transposed() ? GraphTable.TRANSPOSED_SOLVE : GraphTable.SOLVE;
            }
            return node.op() == Op.EXTERNAL ? GraphTable.JAVA : Node.word(node.op());
        }

        private int[] numbers(Expr node) {
            return switch (node.op()) {
                case INPUT -> new int[] {node.size()};
                case CONSTANT -> new int[] {node.rows(), node.columns(), offset(node.data())};
                case SLICE -> new int[] {node.index(), node.size()};
                case LOOP -> new int[] {node.index()};
                case EXTERNAL -> differentiated(node.function()).toArray();
                default -> new int[0];
            };
        }

        /** The arguments by which a call of Java code has been differentiated, the first one first. */
        private static IntStream differentiated(@Nullable External function) {
            return function instanceof Derivative.Differences differences
                    ? IntStream.concat(differentiated(differences.function()), IntStream.of(differences.which()))
                    : IntStream.empty();
        }

        private int offset(double[] values) {
            return offsets.computeIfAbsent(new Entries(values), unused -> {
                Arrays.stream(values).forEach(constants);
                stored += values.length;
                return stored - values.length;
            });
        }
    }
}
