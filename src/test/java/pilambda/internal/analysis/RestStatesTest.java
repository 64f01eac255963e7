package pilambda.internal.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import pilambda.Fixtures;

class RestStatesTest {
    private static final String PENDULUM = """
            problem:
              states: {theta: {range: [-pi, pi], periodic: true}, omega: {range: [-8, 8]}}
              controls: {u: {bounds: [-4, 4]}}
              dynamics: {theta: omega, omega: 10*sin(theta) + u}
              cost: 1 - cos(theta) + u^2/10
              discount: 0.5
            """;

    @Test
    void aPendulumRestsWhereverItsTorqueCanBearItsWeight() {
        double[][] states = RestStates.of(Fixtures.configure(PENDULUM).analyse().analysed());
        assertThat(Arrays.asList(states))
                .allSatisfy(state -> {
                    assertThat(Math.abs(Math.sin(state[0]))).isLessThan(0.401);
                    assertThat(state[1]).isCloseTo(0, within(0.01));
                })
                .anyMatch(state -> Math.cos(state[0]) > 0 && Math.sin(state[0]) > 0.3)
                .anyMatch(state -> Math.cos(state[0]) < 0);
    }

    @Test
    void aRobotThatCannotMoveSidewaysNeedNotSettleUnderADiscount() {
        AnalysedProblem analysed = Fixtures.configure("""
                problem:
                  states: {x: {range: [-1, 1]}, y: {range: [-1, 1]}, a: {range: [-1, 1]}}
                  controls: {v: {bounds: [-1, 1]}, w: {bounds: [-1, 1]}}
                  dynamics: {x: v*cos(a), y: v*sin(a), a: w}
                  cost: x^2 + y^2 + a^2 + v^2 + w^2
                  discount: 0.3
                """).analyse().analysed();
        assertThat(analysed.shouldSettle()).isFalse();
        assertThat(RestStates.areWorthFinding(analysed)).isFalse();
    }
}
