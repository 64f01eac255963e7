package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;

class SafeguardTest {
    private static Safeguard.Ruling ruling(double gain, double damping, String... changes) {
        Job task = TrainingFixtures.task(changes);
        State state = TrainingFixtures.state(task, 1.5, 3, TrainingFixtures.atLevel(0, damping));
        return new Safeguard(task, Fixtures.WORKERS)
                .rule(
                        state,
                        state.current(),
                        TrainingFixtures.network(task, gain),
                        Double.isNaN(gain) ? null : TrainingFixtures.policy(task, gain));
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
        Safeguard.Ruling after = ruling(gain, damping);
        assertThat(after.next().weights()).containsExactly(next);
        assertThat(after.best().iterate().weights()).containsExactly(best);
        assertThat(after.course().damping()).isCloseTo(nextDamping, within(1e-6));
    }

    @Test
    void theUsersDampingIsLeftAlone() {
        Safeguard.Ruling after = ruling(5, 0, "training.damping=0");
        assertThat(after.next().weights()).containsExactly(1.5);
        assertThat(after.course().damping()).isZero();
    }

    @Test
    void whenOffItKeepsTheLatestFit() {
        assertThat(ruling(5, 0, "training.safeguard=false").best().iterate().weights())
                .containsExactly(5);
    }

    @ParameterizedTest
    @CsvSource({"1, 0, 0", "0.9, 0, 1", "0.9, 0.1, 4"})
    void theFirstDampingFollowsTheFirstPolicy(double stabilised, double failed, double damping) {
        Safeguard safeguard = new Safeguard(TrainingFixtures.task(), Fixtures.WORKERS);
        assertThat(safeguard.firstCourse(new Score(1, stabilised, failed, 0, 1)).damping())
                .isCloseTo(damping, within(1e-6));
    }
}
