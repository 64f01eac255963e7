package pilambda.internal.formula;

import java.util.List;
import java.util.Map;

/**
 * Named graphs as plain numbers, for a file. They share one list of nodes, in which each comes after its arguments.
 *
 * @param names the position of each named node. Inputs are named in the same way as results.
 * @param operations the names of the operations that the nodes use
 * @param nodes for each node: its operation's position, a count and that many numbers, and a count and the positions of that many arguments
 * @param constants the entries of all constants. Equal constants are held once.
 */
public record GraphTable(Map<String, Integer> names, List<String> operations, int[] nodes, double[] constants) {
    /** The operations that are not spelt as an {@link Op}: a {@link LinearSolve}, and a call of a problem that is written in Java. */
    static final String SOLVE = "solve";

    static final String TRANSPOSED_SOLVE = "transposed_solve";
    static final String JAVA = "java";
}
