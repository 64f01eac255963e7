package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.internal.evaluation.Comparison;
import pilambda.internal.evaluation.Score;

class IterationScheduleTest {
    private static IterationSchedule schedule(int done, int level, String... changes) {
        TrainingTask task = TrainingFixtures.task(changes);
        return new IterationSchedule(task, TrainingFixtures.state(task, 1.5, done, TrainingFixtures.atLevel(level, 0)));
    }

    @Test
    void workGrowsAndTheRateFallsAsTheRunGoesOn() {
        List<IterationSchedule> stages = List.of(schedule(0, 0), schedule(8, 0), schedule(8, 1), schedule(8, 4));
        assertThat(stages.stream().map(IterationSchedule::trajectories))
                .isSorted()
                .doesNotHaveDuplicates();
        assertThat(stages.stream()
                        .map(stage -> stage.fit().budget(1, false, () -> {}).steps()))
                .isSorted()
                .doesNotHaveDuplicates();
        assertThat(stages.stream()
                        .skip(1)
                        .map(stage -> -stage.fit().budget(1, false, () -> {}).rate()))
                .isSorted()
                .doesNotHaveDuplicates();
    }

    @Test
    void whatTheUserSetsStaysAsItIs() {
        IterationSchedule late = schedule(8, 4, "training={trajectories: 7, steps: 11, batch: 13, learning_rate: 0.5}");
        assertThat(late.trajectories()).isEqualTo(7);
        assertThat(late.fit().budget(1, false, () -> {}))
                .extracting("steps", "batch", "rate", "anneal")
                .containsExactly(11, 13, 0.5, false);
    }

    @Test
    void theSmoothingShrinksToTheSetting() {
        assertThat(schedule(0, 0).smoothing()).isGreaterThan(schedule(5, 0).smoothing());
        assertThat(schedule(100, 0, "training.smoothing=0.02").smoothing()).isEqualTo(0.02);
        assertThat(schedule(0, 0, "training.smoothing=0").smoothing()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"0.001, false, 1", "0.001, true, 3", "0.02, false, 3", "0.5, false, 4"})
    void aStalledRunRaisesItsLevelAndEndsSoonerTheMoreAccurateItIs(double valueError, boolean noisy, int lastLevel) {
        ConvergenceState convergence = TrainingFixtures.atLevel(0, 0);
        for (int iteration = 0; iteration < 20 && !convergence.finished(); iteration++) {
            convergence = convergence.after(
                    new Score(1, 1, 0, valueError, 1),
                    new Comparison(Comparison.VALUE_ERROR_PRICE, 1, score -> 0),
                    false,
                    noisy);
        }
        assertThat(convergence.finished()).isTrue();
        assertThat(convergence.level()).isEqualTo(lastLevel);
    }
}
