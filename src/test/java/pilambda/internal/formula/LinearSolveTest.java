package pilambda.internal.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;

/** The function solve on matrices that are too large to be written out. */
class LinearSolveTest {
    private static final int SIZE = 10;

    private final Expr x = Expr.input(SIZE);
    private final Expr u = Expr.input(SIZE);
    private final double[] point = new SplittableRandom(1).doubles(SIZE, -1, 1).toArray();

    /** A dense matrix of formulas with no symmetry. Its first entry is 0, so it needs pivoting. */
    private static Matrix matrix(Expr x) {
        int size = x.size();
        double[] weights = new SplittableRandom(2).doubles(size * size, -1, 1).toArray();
        weights[0] = 0;
        Expr entries = Expr.constant(weights);
        return new Matrix(
                entries.times(entries.times(x.square().sum()).apply(Op.COS).plus(2)), size, size);
    }

    private Expr parse(String text) {
        Scope scope = new Scope();
        Map.of("x", Term.of(x), "u", Term.of(u), "M", Term.of(matrix(x)))
                .forEach((name, term) -> scope.define(name, term, Node.of("", "")));
        return Formula.parse(Node.of(text, "test"), scope).value();
    }

    /** A solution, the gradient of a function of it, and a row of that function's Hessian. */
    private static List<Expr> derivatives(Expr solution, Expr x) {
        Expr gradient = Derivative.gradient(solution.apply(Op.SIN).dot(x), x);
        return List.of(solution, gradient, Derivative.gradient(gradient.component(1), x));
    }

    private double[] values(List<Expr> outputs) {
        return new Program(List.of(x), List.of(Expr.concat(outputs))).caller().call(point)[0];
    }

    @Test
    void twoDerivativesAgreeWithThoseOfTheElimination() {
        assertThat(values(derivatives(parse("solve(M, x)"), x)))
                .containsExactly(values(derivatives(matrix(x).solve(x), x)), within(1e-7));
        assertThat(values(List.of(parse("M @ solve(M, x)")))).containsExactly(point, within(1e-12));
    }

    @Test
    void exportsGetTheSameFromElementaryOperations() {
        List<Expr> outputs = derivatives(parse("solve(M, x)"), x).subList(0, 2);
        Schedule exported = new Schedule(List.of(x), outputs);
        assertThat(exported.nodes()).noneMatch(node -> node.op() == Op.EXTERNAL);
        assertThat(values(exported.outputs())).containsExactly(values(outputs), within(1e-9));
    }

    @Test
    void theGraphGrowsWithTheRowsAndNotWithTheEntries() {
        Expr state = Expr.input(Limits.FORMULA_MATRIX);
        assertThat(Graphs.order(derivatives(LinearSolve.solution(matrix(state), state), state)))
                .hasSizeLessThan(30 * Limits.FORMULA_MATRIX);
    }

    @Test
    void theSolutionIsSeenToBeLinearInTheRightSide() {
        assertThat(Graphs.degree(parse("solve(M, u - x)"), u)).isOne();
        assertThat(Graphs.degree(parse("solve(M + u[1], x)"), u)).isEqualTo(Graphs.NONLINEAR);
    }

    @Test
    void constantArgumentsAreFolded() {
        Expr solution = parse("solve(M, x)");
        assertThat(Graphs.substitute(solution, Map.of(x, Expr.constant(point))).data())
                .containsExactly(values(List.of(solution)), within(1e-12));
    }

    @Test
    void aSingularMatrixInABranchThatIsNotTakenSpoilsNoDerivative() {
        Expr value = parse("where(x[1] > 2, sum(solve(max(x[1] - 2, 0)*M, x)), 3*x[1])");
        assertThat(values(List.of(Derivative.gradient(value, x)))).containsExactly(3, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    }
}
