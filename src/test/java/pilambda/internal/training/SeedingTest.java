package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.config.Configuration;
import pilambda.internal.formula.Expr;
import pilambda.internal.labels.Label;
import pilambda.internal.labels.Labels;
import pilambda.internal.policy.Policy;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.value.CompiledValue;
import pilambda.internal.value.FittedNetwork;

@Tag(Fixtures.SLOW)
class SeedingTest {
    private static final String LEAST_TIME =
            "problem: {states: {x: {range: [-1, 1]}, v: {range: [-1, 1]}}, controls: {u: {bounds: [-1, 1]}}, dynamics: {x: v, v: u}, cost: 1, until: [abs(x) <= 0.05, abs(v) <= 0.05]}";

    /** With ẋ = u, the cost x² + u² and the discount ρ, the value is p·x² with p² + ρp = 1. */
    @Test
    void theLabelsAlongAnOptimalTrajectoryAreTheValueAndItsGradient() {
        TrainingTask task =
                Fixtures.task(Fixtures.configure(Fixtures.scalar("u", "x^2 + u^2", "{}"), "problem.discount=1.5"), 0);
        Extremal found = new OptimalLabeller(task, Fixtures.WORKERS)
                .solve(List.of(new double[] {0.9}), null)
                .found()
                .get(0)
                .orElseThrow();
        assertThat(found.start()).containsExactly(0.9);
        assertThat(found.labels()).hasSizeGreaterThan(10).allSatisfy(label -> {
            double x = label.point()[0];
            assertThat(label.value()).isCloseTo(0.5 * x * x, within(1e-3));
            assertThat(label.gradient()[0]).isCloseTo(x, within(5e-3));
        });
    }

    @Test
    void aRunBeginsFromLqrIfThatIsClose() {
        Configuration configuration =
                Fixtures.configure(Fixtures.scalar("u + 0.1*sin(x)", "x^2 + u^2", "{}"), "training.iterations=1");
        assertThat(Fixtures.train(configuration, 0, Fixtures.WORKERS).state().isSeeded())
                .isFalse();
    }

    /** LQR stabilises this plant, but knows nothing of the quartic cost. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"{}|false", "{bounds: [-2, 2]}|true"})
    void aCostlyLqrIsPassedOverOnlyUnderLimits(String control, boolean seeded) {
        Configuration configuration =
                Fixtures.configure(Fixtures.scalar("u", "x^2 + 50*x^4 + u^2", control), "training.iterations=1");
        assertThat(Fixtures.train(configuration, 0, Fixtures.WORKERS).state().isSeeded())
                .isEqualTo(seeded);
    }

    /** No first policy arrives here, and yet the third fit is within 8% of the optimum. */
    @Test
    void aFewFitsReachATargetThatTheFirstPolicyNeverDoes() {
        TrainingState state = Fixtures.train(
                        Fixtures.configure(LEAST_TIME, "training.iterations=3"), 71, Fixtures.WORKERS)
                .state();
        assertThat(state.standing().first().stabilised()).isLessThan(0.1);
        FittedNetwork best = state.standing().best().fitted();
        List<Outcome> outcomes = Rollouts.of(Policy.of(best.network().analysed(), best.compiled()), Fixtures.WORKERS)
                .measure(new double[][] {{0.8, 0}, {-0.8, 0}});
        // Full thrust, and then full braking to the corner of the target.
        double least = 2 * Math.sqrt(0.75 + 0.05 * 0.05 / 2) - 0.05;
        assertThat(outcomes).allSatisfy(one -> assertThat(one.cost()).isBetween(least - 1e-6, 1.08 * least));
    }

    /** The optimum goes left from the start, where the policy's own trajectory settles in the dearer well on the right. */
    @Test
    void theOptimiserFindsARouteThatThePolicyDoesNotTake() {
        TrainingTask task = Fixtures.task(
                Fixtures.configure(
                        Fixtures.scalar("u", "(x^2 - 0.5)^2 + 0.3*x + 0.1*u^2", "{}"), "problem.discount=0.5"),
                0);
        Expr x = task.problem().point();
        Policy stuck =
                Policy.of(task.analysed(), new CompiledValue(x, x.plus(-0.6).square()));
        double[] start = {0.5};
        double cost = Rollouts.of(stuck, Fixtures.WORKERS)
                .measure(new double[][] {start})
                .get(0)
                .cost();
        List<Extremal> known = List.of(new OptimalLabeller(task, Fixtures.WORKERS)
                .solve(List.of(new double[] {0.9}), null)
                .found()
                .get(0)
                .orElseThrow());
        Corrector corrector = new Corrector(task, Fixtures.WORKERS, stuck, known);
        assertThat(corrector.unmatched()).isEqualTo(known.get(0).labels());
        Labels own = new Labels(List.of(new Label(start, new double[1], cost)), 0);
        List<Extremal> all = corrector.extended(List.<double[]>of(start), List.of(own), new SplittableRandom(0));
        assertThat(all).hasSize(2);
        List<Label> found = all.get(0).labels();
        assertThat(found.get(found.size() - 1).point()[0]).isNegative();
    }

    /** The value k·x² gives the law −k·x, which costs (1 + k²)/2k from x = 1. That is 4.95 above k at k = 0.1, and 4.95 below it at 10. */
    @Test
    void aStartIsGivenUpOnceItsCostIsFarFromItsEstimate() {
        AnalysedProblem analysed = Fixtures.task(Fixtures.configure(Fixtures.scalar("u", "x^2 + u^2", "{}")), 0)
                .analysed();
        DoubleBinaryOperator cost = (gain, regret) -> Rollouts.of(
                        Policy.of(
                                analysed,
                                new CompiledValue(
                                        analysed.problem().point(),
                                        analysed.problem().point().square().times(gain))),
                        Fixtures.WORKERS)
                .estimate(new double[][] {{1}}, 1e-5, regret)
                .get(0)
                .cost();
        assertThat(cost.applyAsDouble(0.1, 4)).isInfinite();
        assertThat(cost.applyAsDouble(0.1, 6)).isCloseTo(5.05, within(0.01));
        assertThat(cost.applyAsDouble(10, 16)).isInfinite();
        assertThat(cost.applyAsDouble(10, 24)).isCloseTo(5.05, within(0.01));
    }
}
