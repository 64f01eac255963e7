package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import pilambda.Fixtures;
import pilambda.internal.formula.Expr;
import pilambda.internal.policy.Policy;

class InputScaleTest {
    /** At full force the speed is 6·(1 − exp(−t)) + v·exp(−t). Without force it stays in its range. */
    private static final String CART = """
            problem:
              states: {v: {range: [-0.5, 0.5]}}
              controls: {u: {bounds: [-6, 6]}}
              dynamics: {v: u - v}
              cost: v^2 + u^2
              discount: 5
            training: {safeguard: false, riccati: false}
            """;

    private static double scale(TrainingTask task) {
        return InputScale.of(task, Policy.fixed(task.analysed(), Expr.ZERO), Fixtures.WORKERS)
                .scale()[0];
    }

    @Test
    void fromAFlatValueTheScaleIsWhereFullForceTakesTheState() {
        TrainingTask task = Fixtures.task(Fixtures.configure(CART), 0);
        double time = 2 * task.analysed().times().time();
        assertThat(scale(task)).isCloseTo(6 * (1 - Math.exp(-time)), within(0.3));
    }

    @Test
    void aFirstPolicyOfTheUsersOwnIsItsOwnPilot() {
        TrainingTask task = Fixtures.task(Fixtures.configure(CART, "training.initial_policy={u: 0}"), 0);
        assertThat(scale(task)).isEqualTo(0.5);
    }
}
