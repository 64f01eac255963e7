package pilambda.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.evaluation.Score;
import pilambda.internal.training.TrainingState;
import pilambda.internal.value.FittedNetwork;

class ModelSelectionTest {
    @ParameterizedTest
    @CsvSource({"0, 1, true", "0, 0.9, false", "0.5, 0.9, true"})
    void withoutDiscountACheaperFitMustAlsoSettleAsOften(double discount, double stabilised, boolean improved) {
        FittedNetwork fit = Fixtures.randomNetwork(
                Fixtures.configure(Fixtures.scalar("u", "x^2 + u^2", "{}") + "  discount: " + discount));
        TrainingState.Best best = new TrainingState.Best(fit, new Score(1, stabilised, 0, 0, 1));
        TrainingState state = new TrainingState(
                new TrainingState.Current(fit, true, null),
                new TrainingState.Standing(new Score(2, 1, 0, 0, 1), best),
                null,
                null,
                List.of());
        assertThat(ModelSelection.hasImproved(state)).isEqualTo(improved);
    }
}
