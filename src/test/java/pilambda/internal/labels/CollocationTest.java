package pilambda.internal.labels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.config.Configuration;
import pilambda.internal.formula.Expr;
import pilambda.internal.integration.Span;
import pilambda.internal.policy.Policy;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.value.Network;

class CollocationTest {
    /**
     * With no control, dx = dW earns 1 until x = 0, under the discount ½. That is worth 2·(1 − exp(−x)). The estimate is 0, so the labels of single
     * paths are off by about the value itself.
     */
    @Test
    void labelsBesideAnAbsorbingBoundaryLoseTheirVariance() {
        Configuration configuration = Fixtures.configure(
                "problem: {states: {x: {range: [0, 4]}}, controls: {u: {}}, noises: {w: {}}, dynamics: {x: u + w}, cost: 1 + u^2, discount: 0.5, until: x <= 0}");
        Network network = Fixtures.randomNetwork(configuration).network();
        AnalysedProblem analysed = network.analysed();
        Policy policy = Policy.fixed(analysed, Expr.ZERO);
        Labelling how = new Labelling(
                Rule.EXACT, 0, 0, Span.rough(analysed, 12, 0, 1e-3), 2, 0.1, network.normalisation(), 4, false);
        List<Label> raw = Labels.joined(Rollouts.of(policy, Fixtures.WORKERS)
                        .label(analysed.sampler().starts(300, 1), how))
                .all();
        List<Label> smooth =
                new Collocation(policy, network, 0, Fixtures.WORKERS).smoothed(raw, new SplittableRandom(1));
        assertThat(raw).anyMatch(label -> Math.abs(label.value() - 2 * (1 - Math.exp(-label.point()[0]))) > 0.5);
        assertThat(smooth)
                .filteredOn(label -> label.point()[0] < 3)
                .hasSizeGreaterThan(500)
                .allSatisfy(label -> {
                    assertThat(label.value()).isCloseTo(2 * (1 - Math.exp(-label.point()[0])), within(0.05));
                    assertThat(label.gradient()[0]).isCloseTo(2 * Math.exp(-label.point()[0]), within(0.05));
                });
    }
}
