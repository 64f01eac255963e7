package pilambda.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.training.Iterate;
import pilambda.internal.training.Score;
import pilambda.internal.training.State;

class JudgeTest {
    @ParameterizedTest
    @CsvSource({"0, 1, true", "0, 0.9, false", "0.5, 0.9, true"})
    void withoutDiscountACheaperFitMustAlsoSettleAsOften(double discount, double stabilised, boolean improved) {
        Iterate fit = Fixtures.randomIterate(
                Fixtures.configure(Fixtures.scalar("u", "x^2 + u^2", "{}") + "  discount: " + discount));
        State.Best best = new State.Best(fit, new Score(1, stabilised, 0, 0, 1));
        State state =
                new State(fit, true, best, new Score(2, 1, 0, 0, 1), null, null, null, List.of(), null, List.of());
        assertThat(Judge.hasImproved(state)).isEqualTo(improved);
    }
}
