package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.labels.Label;
import pilambda.internal.labels.Labels;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.UserCode;

class FitterTest {
    private static final double FIRST_GAIN = 2;

    @ParameterizedTest
    @CsvSource({"4, 0, 1", "4, 1, 0.5", "4, 3, 0.25", "4, 9, 0.2", "3, 9, 1"})
    void setbacksShortenTheStepOnlyIfTheTraceIsSampled(int noises, int setbacks, double share) {
        TrainingTask task = TrainingFixtures.task(
                "problem.noises={w: {size: " + noises + "}}",
                "problem.dynamics.x=u + 0.1*sum(w)",
                "problem.discount=1",
                "training.steps=600");
        assertThat(fittedGain(task, setbacks)).isCloseTo(FIRST_GAIN + share * (1 - FIRST_GAIN), within(0.01));
    }

    /** The gain after a fit to the labels of x², in a run whose earlier fits were all setbacks. */
    private static double fittedGain(TrainingTask task, int setbacks) {
        TrainingState state = TrainingFixtures.state(task, FIRST_GAIN, setbacks, TrainingFixtures.atLevel(0, 0));
        Labels labels = new Labels(
                IntStream.rangeClosed(-20, 20)
                        .mapToObj(k -> k / 20.0)
                        .map(x -> Label.of(new double[] {x, 2 * x, x * x}))
                        .toList(),
                new double[0][],
                0);
        try (NetworkSource networks = NetworkSource.onHost(null, 0);
                Fitter fitter = new Fitter(
                        task,
                        networks,
                        UserCode.NONE,
                        new Improver(task, networks, new Scorer(task, Fixtures.WORKERS)),
                        Fixtures.WORKERS)) {
            return fitter.fit(labels, state, new IterationSchedule(task, state))
                    .fitted()
                    .weights()[0];
        }
    }
}
