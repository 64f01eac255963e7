package pilambda.internal.survey;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.numerics.Vectors;

class StateSamplerTest {
    private static StateSampler sampler(String keys) {
        return new StateSampler(
                Fixtures.configure("""
                problem:
                  states: {x: {size: 12, range: [-1, 1]}}
                  controls: {u: {}}
                  dynamics: {x: u - x}
                  cost: sum(x^2) + u^2
                """ + "  " + keys.replace("\\n", "\n")).survey());
    }

    private static double meanSquare(double[][] points, double centre) {
        return Arrays.stream(points)
                .flatMapToDouble(Arrays::stream)
                .map(x -> (x - centre) * (x - centre))
                .average()
                .orElseThrow();
    }

    /** Uniform points have the variance a²/3 in a box of half-width a, and r²/(d + 2) in a ball. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            constraints: abs(x) <= 0.3          | 0   | 0.03
            constraints: abs(x - 0.7) <= 0.003  | 0.7 | 0.000003
            constraints: sum(x^2) <= 0.14       | 0   | 0.01
            until: sum(x^2) >= 0.14\\n  discount: 1\\n  constraints: x <= 0.9 | 0 | 0.01
            """)
    void aThinSetIsFilledEvenly(String keys, double centre, double variance) {
        StateSampler sampler = sampler(keys);
        double[][] points = sampler.starts(400, 1);
        assertThat(Arrays.asList(points)).allMatch(sampler::isAdmissible);
        assertThat(meanSquare(points, centre)).isCloseTo(variance, withinPercentage(5));
    }

    @Test
    void pointsLieNearTheGivenStartsAndKeepTheConstraints() {
        StateSampler sampler = sampler("constraints: x <= 0.5\n  starts: [" + Collections.nCopies(12, 0.5) + ", "
                + Collections.nCopies(12, 0.6) + "]");
        assertThat(Vectors.join(sampler.points(50, 1)))
                .satisfies(all -> assertThat(Arrays.stream(all)).allMatch(x -> x > 0.3 && x <= 0.5));
        assertThat(sampler.rows()).hasSize(1);
        assertThat(sampler.shareWithinConstraints()).isEqualTo(0.5);
    }

    @Test
    void theShareWithinTheConstraintsIsTheirVolume() {
        assertThat(sampler("constraints: x[1:2] <= 0").shareWithinConstraints()).isCloseTo(0.25, within(0.015));
    }
}
