package pilambda.internal.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Expr;
import pilambda.internal.policy.Policy;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.value.CompiledValue;

class NoisyGapTest {
    /**
     * For dx = u dt + (s + d·u) dW with s·d = 0, the cost x² + u² and the discount 1, the law u = −kx has the value P·(x² + s²), where
     * P = (1 + k²)/(1 + 2k − d²k²). The law here minimises H for a value that is too large by a factor.
     */
    @ParameterizedTest
    // A constraint that never binds changes only how the gradient is sampled.
    @CsvSource({
        "0.5, 0, 1, name: free",
        "0.5, 0, 1.3, name: free",
        "0, 0.6, 1.4, name: free",
        "0.5, 0, 1.3, constraints: [u <= 100]"
    })
    void theEstimateIsNearTheTrueGap(double s, double d, double factor, String extra) {
        DoubleUnaryOperator value = k -> (1 + k * k) / (1 + 2 * k - d * d * k * k);
        DoubleUnaryOperator gain = p -> p / (1 + p * d * d);
        double least = DoubleStream.iterate(1, p -> value.applyAsDouble(gain.applyAsDouble(p)))
                .skip(30)
                .findFirst()
                .orElseThrow();
        double gap = value.applyAsDouble(gain.applyAsDouble(factor * least)) / least - 1;
        AnalysedProblem analysed = Fixtures.configure(
                        Fixtures.scalar("u + (%s + %s*u)*w".formatted(s, d), "x^2 + u^2", "{}")
                                + "  noises: {w: {}}\n  discount: 1\n  " + extra)
                .analyse()
                .analysed();
        Expr x = analysed.problem().point();
        Policy policy =
                Policy.of(analysed, new CompiledValue(x, x.square().plus(s * s).times(factor * least)));
        List<Outcome> outcomes =
                Rollouts.of(policy, Fixtures.WORKERS).measure(analysed.sampler().starts(64, 1));
        GapEstimate estimate = NoisyGap.of(policy, outcomes, () -> false, Fixtures.WORKERS);
        assertThat(estimate.gap()).isCloseTo(gap, within(0.25 * gap + 1e-6));
        assertThat(estimate.error()).isLessThan(0.15 * gap + 1e-6);
    }
}
