package pilambda.internal.riccati;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.internal.numerics.Vectors;

class RiccatiTest {
    /** For ẍ = b·u with the cost x² + ẋ² + u², in states that are scaled by the given factors. */
    @ParameterizedTest
    @CsvSource({"1, 1", "20, 1", "7, 1000"})
    void doubleIntegratorsHaveTheirClosedForm(int copies, double spread) {
        int d = 2 * copies;
        double[] scale = Vectors.of(d, i -> Math.pow(spread, 2.0 * i / (d - 1) - 1));
        SimpleMatrix a = new SimpleMatrix(d, d);
        SimpleMatrix g = new SimpleMatrix(d, d);
        for (int i = 0; i < d; i += 2) {
            a.set(i, i + 1, scale[i] / scale[i + 1]);
            g.set(i + 1, i + 1, scale[i + 1] * scale[i + 1]);
        }
        SimpleMatrix p = Riccati.solve(a, g, SimpleMatrix.diag(Vectors.of(d, i -> Math.pow(scale[i], -2))));
        for (int k = 0; k < d * d; k++) {
            int i = k / d;
            int j = k % d;
            assertThat(p.get(i, j) * scale[i] * scale[j])
                    .isCloseTo(i == j ? Math.sqrt(3) : i / 2 == j / 2 ? 1 : 0, within(1e-9));
        }
    }

    @Test
    void ratesFromAThousandthToAThousandAreSolvedTogether() {
        double[] rates = {1e-3, -1, 0, 1, 1e3};
        SimpleMatrix p = Riccati.solve(SimpleMatrix.diag(rates), SimpleMatrix.identity(5), SimpleMatrix.identity(5));
        for (int i = 0; i < 5; i++) {
            assertThat(p.get(i, i)).isCloseTo(rates[i] + Math.hypot(rates[i], 1), withinPercentage(1e-8));
        }
    }

    @Test
    void anUnstableModeThatNoControlReachesHasNoSolution() {
        assertThat(Riccati.solve(SimpleMatrix.diag(1, -1), SimpleMatrix.diag(0, 1), SimpleMatrix.identity(2)))
                .isNull();
    }
}
