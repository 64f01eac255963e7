package pilambda.internal.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import pilambda.internal.input.InputException;
import pilambda.internal.numerics.Vectors;

class GraphTableTest {
    private static final Expr X = Expr.input(9);

    /** It stands for a problem that is written in Java. */
    private static final Expr CALL = Expr.external((in, out) -> out[0] = Math.sin(in[0][0]) * in[0][1], 1, List.of(X));

    /** A graph with every kind of node: a loop, a large solve, Java code and its second derivative, and a matrix. */
    private static final Expr ALL = everything();

    private static Expr everything() {
        Expr matrix = Expr.concat(IntStream.range(0, 9)
                .mapToObj(i -> X.roll(i).plus(Expr.constant(Vectors.moved(new double[9], i, 9))))
                .toList());
        Expr solved = LinearSolve.solution(new Matrix(matrix, 9, 9), X);
        Expr root = Expr.loop(
                20, X.abs().plus(1), y -> y.plus(X.abs().plus(1).divide(y)).times(0.5));
        return Expr.concat(
                root,
                Derivative.gradient(solved.sum(), X),
                Derivative.gradient(Derivative.gradient(CALL, X).component(0), X),
                Expr.matrix(2, 2, new double[] {1, -0.0, 3, 4})
                        .transposedProduct(X.slice(3, 2))
                        .frozen());
    }

    private static GraphTable table() {
        return new GraphWriter().put("x", X).put("all", ALL).table();
    }

    private static double[] evaluated(Expr graph) {
        return new Program(List.of(X), List.of(graph)).caller().call(Vectors.of(9, i -> Math.cos(i)))[0];
    }

    private static Expr read(GraphTable table) {
        return new GraphReader(table, Map.of("x", X), List.of(CALL)).graph("all", ALL.size(), X);
    }

    @Test
    void aGraphComesBackBitForBit() {
        assertThat(evaluated(read(table()))).containsExactly(evaluated(ALL));
    }

    @Test
    void equalConstantsAreHeldOnce() {
        assertThat(new GraphWriter()
                        .put("a", Expr.constant(1, 2, 3))
                        .put("b", Expr.constant(1, 2, 3))
                        .table()
                        .constants())
                .hasSize(3);
    }

    @Test
    void aGraphOfSomeOtherInputIsRefused() {
        GraphTable table = new GraphWriter()
                .put("x", X)
                .put("all", ALL.plus(Expr.input(1)))
                .table();
        assertThatThrownBy(() -> read(table)).isInstanceOf(InputException.class).hasMessageContaining("'all'");
    }

    /** A damaged table is refused, or else it is some other graph that can be compiled and run. */
    @Property(tries = 400, seed = "1")
    void damageNeverEndsInAnUnexpectedException(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        GraphTable table = table();
        int at = random.nextInt(table.nodes().length);
        table.nodes()[at] = random.nextBoolean() ? table.nodes()[at] + random.nextInt(-2, 3) : random.nextInt(-1, 200);
        try {
            assertThat(evaluated(read(table))).hasSize(ALL.size());
        } catch (InputException e) {
            assertThat(e).hasMessageContaining("graphs");
        }
    }
}
