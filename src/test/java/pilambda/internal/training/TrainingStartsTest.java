package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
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
}
