package pilambda.internal.store;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import pilambda.internal.formula.GraphReader;
import pilambda.internal.formula.GraphTable;
import pilambda.internal.formula.GraphWriter;
import pilambda.internal.input.InputException;
import pilambda.internal.problem.Problem;

/**
 * A {@link GraphTable} as a file holds it.
 *
 * @param nodes little-endian 32-bit integers, in Base64
 */
public record StoredGraphs(Map<String, Integer> names, List<String> operations, String nodes, Stored.Packed constants) {
    /** The key under which a file holds its graphs. Only files of formats 1 to 4 lack it. */
    public static final String KEY = "graphs";

    /** The name of the input that stands for the problem's point. */
    private static final String POINT = "point";

    /** A writer for graphs of this problem. */
    public static GraphWriter writer(Problem problem) {
        return new GraphWriter().put(POINT, problem.point());
    }

    public static StoredGraphs of(GraphWriter writer) {
        GraphTable table = writer.table();
        ByteBuffer bytes =
                ByteBuffer.allocate(Integer.BYTES * table.nodes().length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asIntBuffer().put(table.nodes());
        return new StoredGraphs(
                table.names(),
                table.operations(),
                Base64.getEncoder().encodeToString(bytes.array()),
                new Stored.Packed(table.constants()));
    }

    /** The graphs, as those of this problem's point. */
    public GraphReader reader(Problem problem) {
        IntBuffer numbers =
                ByteBuffer.wrap(decoded()).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer();
        int[] all = new int[numbers.remaining()];
        numbers.get(all);
        return new GraphReader(
                new GraphTable(names, operations, all, constants.values()),
                Map.of(POINT, problem.point()),
                List.of(problem.formulas().dynamics(), problem.formulas().cost()));
    }

    private byte[] decoded() {
        try {
            return Base64.getDecoder().decode(nodes);
        } catch (IllegalArgumentException e) {
            throw new InputException(KEY, "its nodes are not in Base64", e);
        }
    }
}
