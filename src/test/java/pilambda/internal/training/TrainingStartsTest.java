package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.numerics.Vectors;

class TrainingStartsTest {
    private static final int COUNT = 200;

    /** The law has the wrong gain, so that its residual grows with |x|.  */
    private static double[] draw(String sampling, int iteration) {
        TrainingTask task = TrainingFixtures.task("training.sampling=" + sampling);
        return Vectors.join(
                new TrainingStarts(task, Fixtures.WORKERS).draw(COUNT, iteration, TrainingFixtures.policy(task, 2)));
    }

    private static double meanSize(double[] starts) {
        return Arrays.stream(starts).map(Math::abs).average().orElseThrow();
    }

    @Test
    void fixedStartsAreDrawnOnce() {
        assertThat(draw("fixed", 5)).containsExactly(draw("fixed", 2)).doesNotHaveDuplicates();
    }

    @Test
    void uniformStartsAreDrawnAnew() {
        assertThat(draw("uniform", 5)).doesNotContain(draw("uniform", 2));
        assertThat(meanSize(draw("uniform", 5))).isCloseTo(0.5, within(0.06));
    }

    @Test
    void adaptiveStartsSeekLargeResiduals() {
        double[] starts = draw("adaptive", 2);
        // The largest of four uniform numbers has the mean 4/5.
        assertThat(meanSize(Arrays.copyOfRange(starts, 140, COUNT))).isCloseTo(0.8, within(0.06));
        assertThat(draw("adaptive", 1)).containsExactly(draw("uniform", 1));
    }

    /** Half of the starts are multiplied by a uniform number, which takes x under 1 with the chance 1/x. The mean of that over [1, 2] is ln 2. */
    @ParameterizedTest
    @CsvSource({"-1/(u*x), 0.35", "sqrt(u*x), 0"})
    void startsGoBelowTheRangeIfTheValueIsUnboundedAtZero(String reward, double share) {
        String yaml = """
                        problem:
                          states: {x: {range: [1, 2]}}
                          controls: {u: {bounds: [0.01, 1]}}
                          noises: {w: {}}
                          dynamics: {x: -u*x + 0.1*x*w}
                          discount: 0.5
                          reward: %s
                        """.formatted(reward);
        TrainingTask task = Fixtures.task(Fixtures.configure(yaml), 0);
        double[] starts = Vectors.join(new TrainingStarts(task, Fixtures.WORKERS).forOptimiser(2000));
        assertThat(Arrays.stream(starts).min().orElseThrow()).isPositive();
        assertThat(Arrays.stream(starts).filter(x -> x < 1).count() / 2000.0).isCloseTo(share, within(0.03));
    }
}
