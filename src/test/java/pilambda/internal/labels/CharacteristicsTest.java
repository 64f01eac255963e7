package pilambda.internal.labels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Expr;
import pilambda.internal.integration.Span;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.value.CompiledValue;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Normalisation;

class CharacteristicsTest {
    private static Labelling labelling(Policy policy, Rule rule, double damping, double duration) {
        return new Labelling(
                rule,
                damping,
                0,
                Span.rough(policy.analysed(), duration, 0, 1e-9),
                duration,
                0.1,
                Normalisation.of(policy.problem(), policy.analysed().units().state()),
                100,
                false);
    }

    private static Policy randomPolicy(String yaml) {
        FittedNetwork fitted =
                Fixtures.randomNetwork(Fixtures.configure(yaml, "network={type: mlp, hidden: [6], activation: tanh}"));
        AnalysedProblem analysed = fitted.network().analysed();
        return Smoothing.of(Policy.of(analysed, fitted.compiled()), 1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {size: 2} | (2 + cos(x))*u[1] + u[2] | (1 + y^2)*sum(u^2) + x*u[1] | discount: 0.3
            {size: 2, bounds: [-0.1, 0.3]} | u[1] + y*u[2] | sum(u^2) + u[1]*u[2] | discount: 0
            {size: 2} | u[1] + u[2] | sum(u^4 + u^2) | discount: 1
            {size: 2} | u[1] + u[2] | sum(u^2)^2 + sum(u^2) | discount: 1
            {size: 2, bounds: [-1, 1]} | u[1] + x*u[2] | 0 | discount: 1
            {size: 2} | u[1] - u[2] - 3000*(y - sin(x)) | sum(u^2) | discount: 1
            {size: 2} | u[1] + t*u[2] | sum(u^2) | horizon: 1.5
            {size: 2} | u[1] - u[2] - 1 | sum(u^2) | until: x + y/4 <= 0.1\\n  terminal: y^2 + x\\n  discount: 0.3
            {size: 2} | u[1] - u[2] | sum(u^2) | constraints: u[1] + x*u[2] <= -0.5 - sin(y)/4
            {size: 2} | u[1] - u[2] | sum((u - 1)^2) | constraints: sum(u^2) <= 0.2 + cos(x)/9
            """)
    void exactLabelsAreTheGradientOfTheValueLabel(String controls, String force, String effort, String extra) {
        Policy policy = randomPolicy(
                "problem:\n  states: {x: {range: [-1, 1]}, y: {range: [-1, 1]}}\n  controls: {u: %s}\n  dynamics:\n    x: y\n    y: %s - sin(x) - y\n  cost: x^2 + y^2 + %s\n  %s"
                        .formatted(controls, force, effort, extra.replace("\\n", "\n")));
        Function<double[], Labels> label = start -> Labels.joined(new Characteristics(policy, Fixtures.WORKERS)
                .label(new double[][] {start}, labelling(policy, Rule.EXACT, 0, 2)));
        double[] start = policy.problem().layout().point(new double[] {0.6, -0.4}, 0);
        for (int i = 0; i < 2; i++) {
            assertThat(label.apply(start).gradient(0)[i])
                    .isCloseTo(Fixtures.slope(at -> label.apply(at).value(0), start, i, 2e-3), within(2e-4));
        }
    }

    /** With Φ̂ = x², the policy is u = −x, so x decays at rate 1 − a and both labels have closed forms. */
    @ParameterizedTest
    @EnumSource(Rule.class)
    void labelsOfALinearProblemHaveTheirClosedForm(Rule rule) {
        AnalysedProblem analysed = Fixtures.configure(
                        Fixtures.scalar("0.25*x + u", "x^2 + u^2", "{}") + "  discount: 1")
                .analyse()
                .analysed();
        Policy policy = Policy.of(
                analysed,
                new CompiledValue(
                        analysed.problem().point(), analysed.problem().point().square()));
        Labels labels = Labels.joined(new Characteristics(policy, Fixtures.WORKERS)
                .label(new double[][] {{1}}, labelling(policy, rule, 0, 20)));
        assertThat(labels.count()).isGreaterThan(5);
        for (int k = 0; k < labels.count(); k++) {
            double x = labels.point(k)[0];
            assertThat(labels.value(k)).isCloseTo(0.8 * x * x, within(1e-7));
            assertThat(labels.gradient(k)[0]).isCloseTo(rule == Rule.EXACT ? 1.6 * x : 2.5 / 1.75 * x, within(1e-7));
        }
    }

    @Test
    void pointsAreEvenlySpacedInArcLength() {
        AnalysedProblem analysed = Fixtures.configure(
                        Fixtures.scalar("3 + x + u", "x^2 + u^2", "{bounds: [-0.1, 0.1]}") + "  discount: 1")
                .analyse()
                .analysed();
        Policy policy = Policy.fixed(analysed, Expr.ZERO);
        Labels labels = Labels.joined(new Characteristics(policy, Fixtures.WORKERS)
                .label(new double[][] {{-1}}, labelling(policy, Rule.EXACT, 0, 1)));
        assertThat(IntStream.range(2, labels.count()).mapToDouble(k -> labels.point(k)[0] - labels.point(k - 1)[0]))
                .hasSizeGreaterThan(20)
                .allSatisfy(gap -> assertThat(gap).isCloseTo(0.1, within(1e-3)));
    }

    @Test
    void labelsDoNotDependOnTheNumberOfThreads() {
        Policy policy = randomPolicy(Fixtures.PENDULUM);
        IntFunction<double[][]> rows = threads -> {
            try (Workers workers = new Workers(threads)) {
                return Labels.joined(new Characteristics(policy, workers)
                                .label(policy.problem().drawStarts(21, 1), labelling(policy, Rule.EXACT, 1, 0.5)))
                        .all()
                        .stream()
                        .map(Label::toArray)
                        .toArray(double[][]::new);
            }
        };
        assertThat(rows.apply(5)).isNotEmpty().isDeepEqualTo(rows.apply(1));
    }

    @Test
    void aTrajectoryThatBlowsUpGivesNoLabels() {
        Policy policy = Policy.fixed(
                Fixtures.configure(Fixtures.scalar("4*x^3 - x + u", "x^2 + u^2", "{}"))
                        .analyse()
                        .analysed(),
                Expr.ZERO);
        Labels labels = Labels.joined(new Characteristics(policy, Fixtures.WORKERS)
                .label(new double[][] {{0.9}, {0.3}}, labelling(policy, Rule.EXACT, 0, 5)));
        assertThat(labels.failed()).isOne();
        assertThat(labels.all()).isNotEmpty().allMatch(label -> label.point()[0] <= 0.3 + 1e-9);
    }

    /**
     * With Φ̂ = x² the free control is −x, but u ≥ −x/2 holds it, so x = exp(−t/4). The least H at λ̂ = 2x has the gradient
     * λ̂/4 + 2x − (λ̂ + 2u)/2 = 2x, whose discounted integral is 1.6x. The policy's own cost is 5x²/6.
     */
    @ParameterizedTest
    @EnumSource(Rule.class)
    void bothRulesKeepTheirMeaningOnAConstraint(Rule rule) {
        AnalysedProblem analysed = Fixtures.configure(
                        Fixtures.scalar("0.25*x + u", "x^2 + u^2", "{}") + "  discount: 1\n  constraints: u >= -x/2")
                .analyse()
                .analysed();
        Policy policy = Policy.of(
                analysed,
                new CompiledValue(
                        analysed.problem().point(), analysed.problem().point().square()));
        Labels labels = Labels.joined(new Characteristics(policy, Fixtures.WORKERS)
                .label(new double[][] {{1}}, labelling(policy, rule, 0, 20)));
        assertThat(labels.value(0)).isCloseTo(5.0 / 6, within(1e-6));
        assertThat(labels.gradient(0)[0]).isCloseTo(rule == Rule.EXACT ? 5.0 / 3 : 1.6, within(1e-5));
    }
}
