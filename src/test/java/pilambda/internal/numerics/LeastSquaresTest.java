package pilambda.internal.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import pilambda.internal.formula.Expr;

class LeastSquaresTest {
    private static final double[] VALLEY_START = {-1.2, 1};

    private static final Residuals ROSENBROCK = differenced(x -> new double[] {10 * (x[1] - x[0] * x[0]), 1 - x[0]});

    private static Residuals differenced(UnaryOperator<double[]> function) {
        return Residuals.differenced(function, 1e-8);
    }

    private static LeastSquares.Result solve(Residuals function, double... start) {
        return LeastSquares.unbounded(start.length, 1e-26, 200).solve(function, start);
    }

    @Test
    void itFollowsRosenbrocksValley() {
        double[] start = VALLEY_START.clone();
        assertThat(solve(ROSENBROCK, start).unknowns()).containsExactly(new double[] {1, 1}, within(1e-10));
        assertThat(start).containsExactly(VALLEY_START);
    }

    @Test
    void aGraphIsSolvedForEachValueOfItsParameters() {
        Expr x = Expr.input(2);
        Expr a = Expr.input(1);
        Function<double[], Residuals> valley = Residuals.of(
                Expr.concat(x.component(1).minus(x.component(0).square()).times(10), a.minus(x.component(0))), x, a);
        for (double at : new double[] {1, -2}) {
            assertThat(solve(valley.apply(new double[] {at}), VALLEY_START).unknowns())
                    .containsExactly(new double[] {at, at * at}, within(1e-10));
        }
    }

    @Test
    void anActiveBoundLeavesTheOtherUnknownFree() {
        LeastSquares.Result found =
                new LeastSquares(new double[] {-2, -2}, new double[] {0.5, 2}, 0, 200).solve(ROSENBROCK, VALLEY_START);
        assertThat(found.unknowns()).containsExactly(new double[] {0.5, 0.25}, within(1e-8));
        assertThat(found.squares()).isCloseTo(0.25, within(1e-12));
    }

    @Test
    void aLowerBoundHoldsToo() {
        assertThat(new LeastSquares(new double[] {1.5, -9}, new double[] {9, 9}, 0, 200)
                        .solve(ROSENBROCK, new double[] {3, 0})
                        .unknowns())
                .containsExactly(new double[] {1.5, 2.25}, within(1e-8));
    }

    @Test
    void itLeavesABoundThatIsNotActive() {
        assertThat(new LeastSquares(new double[] {0, 0}, new double[] {2, 2}, 1e-26, 200)
                        .solve(ROSENBROCK, new double[] {0, 2})
                        .unknowns())
                .containsExactly(new double[] {1, 1}, within(1e-10));
    }

    @Test
    void tooManyEquationsGiveTheRegressionLine() {
        double[] heights = {1, 3, 2, 6};
        LeastSquares.Result line = solve(differenced(c -> Vectors.of(4, t -> c[0] + c[1] * t - heights[t])), 0, 0);
        assertThat(line.unknowns()).containsExactly(new double[] {0.9, 1.4}, within(1e-6));
        assertThat(line.squares()).isCloseTo(4.2, within(1e-10));
    }

    @Test
    void tooFewEquationsGiveTheSolutionNearestTheStart() {
        Residuals planes = differenced(x -> new double[] {x[0] + x[1] + x[2] - 3, x[0] - x[2] - 2});
        // The solutions are (2, 1, 0) + s·(1, −2, 1), and those two vectors are orthogonal.
        assertThat(solve(planes, 0, 0, 0).unknowns()).containsExactly(new double[] {2, 1, 0}, within(1e-6));
        assertThat(solve(planes, 6, 0, 0).unknowns()).containsExactly(new double[] {3, -1, 1}, within(1e-6));
    }

    @Test
    void aStartWhereTheResidualIsNotANumberComesBackUnsolved() {
        LeastSquares.Result found = solve(differenced(x -> new double[] {Math.log(x[0])}), -1);
        assertThat(found.unknowns()).containsExactly(-1);
        assertThat(found.squares()).isNaN();
    }

    @Test
    void aStepOutOfTheDomainIsShortened() {
        // Newton's step from 10 lands at −13.
        assertThat(solve(differenced(x -> new double[] {Math.log(x[0])}), 10).unknowns()[0])
                .isCloseTo(1, within(1e-10));
    }

    @Test
    void aJacobianThatIsNotFiniteLeavesTheStartAsItIs() {
        LeastSquares.Result found = solve(differenced(x -> new double[] {Math.sqrt(-x[0]) - 1}), 0);
        assertThat(found.unknowns()).containsExactly(0);
        assertThat(found.squares()).isEqualTo(1);
    }

    @Test
    void moreStepsNeverGiveAWorseResult() {
        double[] squares = Vectors.of(
                30,
                steps -> -LeastSquares.unbounded(2, 0, steps)
                        .solve(ROSENBROCK, VALLEY_START)
                        .squares());
        assertThat(squares).isSorted();
        assertThat(-squares[0]).isCloseTo(24.2, within(1e-12));
    }

    @Test
    void itStopsOnceTheSquaresAreSmallEnough() {
        assertThat(LeastSquares.unbounded(2, 1, 200)
                        .solve(ROSENBROCK, VALLEY_START)
                        .squares())
                .isBetween(1e-6, 1.0);
    }
}
