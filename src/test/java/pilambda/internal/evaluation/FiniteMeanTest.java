package pilambda.internal.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import pilambda.internal.rollout.Outcome;

class FiniteMeanTest {
    private static final double LOST = Double.POSITIVE_INFINITY;

    private static List<Outcome> costs(double... costs) {
        return Arrays.stream(costs)
                .mapToObj(cost -> Outcome.estimated(new double[0], cost, 0, cost < LOST))
                .toList();
    }

    private static String described(List<Outcome> own, List<Outcome> lqr) {
        return FiniteMean.of(own, lqr, 1).describe(3);
    }

    @Test
    void aLawThatHoldsOnlyEasyStartsDoesNotSeemToWin() {
        assertThat(described(costs(2, 10, 30, LOST), costs(1, LOST, LOST, LOST)))
                .isEqualTo("14 over 75% of the starts (LQR's is finite at 25%)");
        assertThat(described(costs(1, LOST), costs(2, 10)))
                .isEqualTo("1 over 50% of the starts (LQR's is finite at 100%)");
    }

    @Test
    void lawsThatLoseTheSameStartsAreCompared() {
        assertThat(described(costs(2, LOST), costs(3, LOST)))
                .isEqualTo("2 over 50% of the starts (LQR: 3 over the same)");
        assertThat(FiniteMean.of(costs(2), costs(3), 1)).isNull();
    }
}
