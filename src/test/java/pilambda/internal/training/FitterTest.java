package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import pilambda.Fixtures;
import pilambda.internal.config.Configuration;
import pilambda.internal.labels.Label;
import pilambda.internal.labels.Labels;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.UserCode;
import pilambda.internal.value.FittedNetwork;

class FitterTest {
    private static final double FIRST_GAIN = 2;

    @Test
    void aFitMovesTheWeightsToThoseOfItsLabels() {
        assertThat(fittedGain(TrainingFixtures.task("training.steps=600"))).isCloseTo(1, within(0.01));
    }

    @Test
    void underNoiseAFitBeginsAtTheLevelOfItsLabels() {
        Configuration noisy = Fixtures.configure(Fixtures.scalar("u + 0.1*w", "x^2 + u^2", "{}")
                + "  noises: {w: {}}\n  discount: 1\nnetwork: {type: mlp, hidden: [4]}\ntraining: {steps: 2}\n");
        TrainingTask task = Fixtures.task(noisy, 0);
        TrainingState state = TrainingFixtures.state(task, 1, 0, TrainingFixtures.atLevel(0, 0))
                .restartedFrom(Fixtures.randomNetwork(noisy), true);
        assertThat(Fixtures.at(fitted(task, state, 1000), 0).value()).isCloseTo(1000, within(10.0));
    }

    /** The gain after a fit to the labels of x². */
    private static double fittedGain(TrainingTask task) {
        TrainingState state = TrainingFixtures.state(task, FIRST_GAIN, 0, TrainingFixtures.atLevel(0, 0));
        return fitted(task, state, 0).weights()[0];
    }

    /** A fit to the labels of x² + level. */
    private static FittedNetwork fitted(TrainingTask task, TrainingState state, double level) {
        Labels labels = new Labels(
                IntStream.rangeClosed(-20, 20)
                        .mapToObj(k -> k / 20.0)
                        .map(x -> Label.of(new double[] {x, 2 * x, x * x + level}))
                        .toList(),
                0);
        try (NetworkSource networks = NetworkSource.onHost(null, 0);
                Fitter fitter = new Fitter(
                        task,
                        networks,
                        UserCode.NONE,
                        new Improver(task, networks, new Scorer(task, Fixtures.WORKERS)),
                        Fixtures.WORKERS)) {
            return fitter.fit(labels, state, new IterationSchedule(task, state)).fitted();
        }
    }
}
