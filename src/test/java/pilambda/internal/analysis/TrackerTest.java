package pilambda.internal.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.policy.Policy;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.value.CompiledValue;

class TrackerTest {
    /** A unit mass must stop a unit away. It pushes for a time s, coasts, and brakes as long, so s·(horizon − s) = 1 and s is the cost. */
    private static final String STOP = """
        problem:
          states:
            x: {range: [-0.1, 0.1]}
            v: {range: [-0.1, 0.1]}
          controls:
            push: {bounds: [0, %1$s]}
            brake: {bounds: [0, %1$s]}
          dynamics:
            x: v
            v: (push - brake)/%1$s
          cost: push/%1$s
          horizon: %2$s
          terminal: 1000*((x - 1)^2 + v^2)
        """;

    @ParameterizedTest
    @CsvSource({"1, 2.2", "1, 3", "5000, 2.5"})
    void theRiccatiValueAndItsPolicyRespectBoundsThatHoldTheOptimum(double unit, double horizon) {
        Analysis analysis = Fixtures.configure(STOP.formatted(unit, horizon)).analyse();
        AnalysedProblem analysed = analysis.analysed();
        Policy policy =
                Policy.of(analysed, new CompiledValue(analysed.problem().point(), Fixtures.firstValue(analysis)));
        Outcome outcome = Rollouts.of(policy, Fixtures.WORKERS)
                .measure(new double[][] {{0, 0, 0}})
                .get(0);
        double optimum = (horizon - Math.sqrt(horizon * horizon - 4)) / 2;
        // The barrier leaves a bias, which is for training to remove. Staying at the start costs 1000.
        assertThat(outcome.predicted()).isCloseTo(optimum, withinPercentage(5));
        assertThat(outcome.cost()).isCloseTo(optimum, withinPercentage(15));
    }
}
