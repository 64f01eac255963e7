package pilambda.internal.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import pilambda.Fixtures;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.numerics.Vectors;

class CompiledValueTest {
    private static final int SIZE = 20;

    /** A sparse layer, and two quadratic forms of which one is symmetric. */
    private static CompiledValue value() {
        Expr x = Expr.input(SIZE);
        Expr sparse = Expr.matrix(SIZE + 1, SIZE, Vectors.of((SIZE + 1) * SIZE, k -> k % 13 == 0 ? Math.cos(k) : 0));
        Expr symmetric = Expr.matrix(SIZE, SIZE, Vectors.of(SIZE * SIZE, k -> Math.sin(k / SIZE + k % SIZE)));
        Expr skewed = Expr.matrix(SIZE, SIZE, Vectors.of(SIZE * SIZE, Math::sin));
        return new CompiledValue(
                x,
                sparse.product(x)
                        .apply(Op.TANH)
                        .sum()
                        .times(x.dot(symmetric.product(x)))
                        .plus(x.dot(skewed.product(x))));
    }

    private static double plain(double[] x) {
        double layer = IntStream.rangeClosed(0, SIZE)
                .mapToDouble(i -> Math.tanh(Vectors.dot(
                        x, Vectors.of(SIZE, j -> (i * SIZE + j) % 13 == 0 ? Math.cos(i * SIZE + j) : 0))))
                .sum();
        return IntStream.range(0, SIZE * SIZE)
                .mapToDouble(k -> x[k / SIZE] * x[k % SIZE] * (layer * Math.sin(k / SIZE + k % SIZE) + Math.sin(k)))
                .sum();
    }

    private static double[] gradient(double[] x) {
        return Vectors.of(SIZE, i -> Fixtures.slope(CompiledValueTest::plain, x, i, 1e-3));
    }

    @Test
    void anExpansionAgreesWithFiniteDifferences() {
        double[][] points = {Vectors.of(SIZE, i -> Math.sin(3 * i)), Vectors.of(SIZE, i -> Math.cos(i) / 2)};
        double[][] products = new double[2][SIZE];
        ValueFunction.Aim uphill = (k, value, gradient) -> {
            assertThat(value).isCloseTo(plain(points[k]), within(1e-10));
            assertThat(gradient).containsExactly(gradient(points[k]), within(1e-7));
            return gradient.clone();
        };
        value().evaluator().expand(2, points, uphill, products);
        for (int k = 0; k < 2; k++) {
            double[] point = points[k];
            double[] half = Vectors.of(
                    SIZE, i -> Fixtures.slope(x -> Math.pow(Vectors.norm(gradient(x)), 2) / 2, point, i, 1e-3));
            assertThat(products[k]).containsExactly(half, within(1e-6 * Vectors.norm(half)));
        }
    }
}
