package pilambda.internal.rollout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import pilambda.Fixtures;
import pilambda.internal.integration.Trajectory.End;

class TailTest {
    private static final double FOR_EVER = Double.POSITIVE_INFINITY;

    /** For ẋ = u with the cost x² + u², whose value is x², after some changes. */
    private static Tail tail(String... changes) {
        return new Tail(Fixtures.configure(Fixtures.scalar("u", "x^2 + u^2", "{}"), changes)
                .analyse()
                .analysed());
    }

    @Test
    void atTheHorizonItIsTheTerminalCost() {
        Tail tail = tail("problem.horizon=2", "problem.terminal=3*x^2 + 1", "problem.discount=0.5");
        assertThat(tail.cost(End.HORIZON, new double[] {0.5, 2}, 7, FOR_EVER)).isEqualTo(1.75);
    }

    @Test
    void inTheTargetItIsTheTerminalCost() {
        Tail tail = tail("problem.until=x >= 0.5", "problem.terminal=-4*x");
        assertThat(tail.cost(End.ARRIVED, new double[] {0.5}, 7, FOR_EVER)).isEqualTo(-2);
    }

    @ParameterizedTest
    @EnumSource(names = {"SETTLED", "CUT"})
    void nearAGoalItIsTheRiccatiValue(End end) {
        assertThat(tail().cost(end, new double[] {0.01}, 7, FOR_EVER)).isCloseTo(1e-4, within(1e-12));
    }

    @Test
    void nearADiscountedGoalItHasTheLevelAndTheSlopeToo() {
        Tail tail = tail("problem.dynamics.x=u - x", "problem.cost=(x - 1)^2 + u^2", "problem.discount=0.5");
        // The goal is 0.4, where the running cost is 0.52 and λ is −0.8. The Riccati equation is P² + 2.5 P = 1.
        double p = (Math.sqrt(10.25) - 2.5) / 2;
        assertThat(tail.cost(End.CUT, new double[] {0.41}, 7, FOR_EVER))
                .isCloseTo(0.52 / 0.5 - 0.8 * 0.01 + p * 1e-4, within(1e-9));
    }

    @Test
    void amongGoalsThatTieItIsTheValueOfTheNearest() {
        Tail tail = tail("problem.cost=(x^2 - 0.25)^2 + u^2");
        for (double x : new double[] {-0.502, 0.502}) {
            assertThat(tail.cost(End.CUT, new double[] {x}, 7, FOR_EVER)).isCloseTo(4e-6, within(1e-10));
        }
    }

    @Test
    void elsewhereADiscountSumsTheRunningCostForEver() {
        assertThat(tail("problem.discount=0.25").cost(End.CUT, new double[] {0.1}, 3, 0))
                .isEqualTo(12);
    }

    @ParameterizedTest
    @CsvSource({"3, 0, 0", "3, 2, 6", "-3, 2, -6", "3, Infinity, Infinity"})
    void withoutDiscountTheRunningCostGoesOnForTheTimeThatRemains(double rate, double remaining, double cost) {
        assertThat(tail().cost(End.CUT, new double[] {0.1}, rate, remaining)).isEqualTo(cost);
    }
}
