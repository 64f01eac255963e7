package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.evaluation.Score;
import pilambda.internal.labels.Labels;
import pilambda.internal.network.NetworkSource;

class SafeguardTest {
    private static TrainingState ruling(double gain, double damping, String... changes) {
        TrainingTask task = TrainingFixtures.task(changes);
        TrainingState state = TrainingFixtures.state(task, 1.5, 3, TrainingFixtures.atLevel(0, damping));
        Fit fit = new Fit(
                state.current().fitted(),
                TrainingFixtures.network(task, gain),
                0,
                new Labels(List.of(), 0),
                state.carryover());
        Scorer scorer = new Scorer(task, Fixtures.WORKERS);
        return new Safeguard(task, new Improver(task, NetworkSource.onHost(null, 0), scorer), scorer, Fixtures.WORKERS)
                .judge(fit, state, new IterationSchedule(task, state));
    }

    /** The best gain so far is 1.5, the optimum is 1, a negative gain runs away, and the steady damping is 1. */
    @ParameterizedTest
    @CsvSource(textBlock = """
            1.1,  0, 1.1,  1.1, 0
            1.52, 0, 1.52, 1.5, 0
            5,    0, 1.5,  1.5, 1
            5,    1, 5,    1.5, 1
            -1,   1, 1.5,  1.5, 2
            -1,  32, -1,   1.5, 32
            NaN,  1, 1.5,  1.5, 2
            """)
    void aStepIsKeptPassedThroughOrUndone(double gain, double damping, double next, double best, double nextDamping) {
        TrainingState after = ruling(gain, damping);
        assertThat(after.current().fitted().weights()).containsExactly(next);
        assertThat(after.standing().best().fitted().weights()).containsExactly(best);
        assertThat(after.convergence().damping()).isCloseTo(nextDamping, within(1e-6));
    }

    @Test
    void theUsersDampingIsLeftAlone() {
        TrainingState after = ruling(5, 0, "training.damping=0");
        assertThat(after.current().fitted().weights()).containsExactly(1.5);
        assertThat(after.convergence().damping()).isZero();
    }

    @Test
    void whenOffItKeepsTheLatestFit() {
        assertThat(ruling(5, 0, "training.safeguard=false")
                        .standing()
                        .best()
                        .fitted()
                        .weights())
                .containsExactly(5);
    }

    @ParameterizedTest
    @CsvSource({"1, 0, 0", "0.9, 0, 1", "0.9, 0.1, 4"})
    void theFirstDampingFollowsTheFirstPolicy(double stabilised, double failed, double damping) {
        assertThat(new Damping(TrainingFixtures.task()).first(new Score(1, stabilised, failed, 0, 1)))
                .isCloseTo(damping, within(1e-6));
    }
}
