package pilambda.internal.labels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Collections;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Expr;
import pilambda.internal.integration.PathStepper;
import pilambda.internal.integration.SamplePaths;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.StepControl;
import pilambda.internal.numerics.BrownianPath;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Normalisation;

class SamplePathsTest {
    private static AnalysedProblem analysed(String rate, String extra) {
        return Fixtures.configure(Fixtures.scalar(rate, "x^2 + u^2", "{}") + "  noises: {w: {}}\n  " + extra)
                .analyse()
                .analysed();
    }

    private static double[] ends(Policy policy, int refinement) {
        double[][] starts = Collections.nCopies(6000, policy.problem().layout().point(new double[] {1}, 0))
                .toArray(double[][]::new);
        return new SamplePaths(policy, Fixtures.WORKERS)
                        .follow(
                                starts,
                                Span.rough(policy.analysed(), 1, 0, 1e-3),
                                refinement,
                                path -> path.trajectory().at(path.trajectory().count() - 1, 0))
                        .stream()
                        .mapToDouble(x -> x)
                        .toArray();
    }

    /** The errors of E x(1)² are taken against a far finer integration of the same noise, and that against the closed form. */
    @ParameterizedTest
    @CsvSource({"-x + u + 0.3*w, 0.17424520, 2", "-x + u + 0.4*x*w, 0.15881743, 1"})
    void theWeakOrderIsTwoForAdditiveNoiseAndOtherwiseOne(String rate, double exact, int order) {
        Policy policy = Policy.fixed(analysed(rate, "horizon: 1"), Expr.ZERO);
        IntToDoubleFunction moment = refinement -> Vectors.mean(
                Arrays.stream(ends(policy, refinement)).map(x -> x * x).toArray());
        double finest = moment.applyAsDouble(4);
        assertThat(finest).isCloseTo(exact, withinPercentage(3));
        double gain = (moment.applyAsDouble(0) - finest) / (moment.applyAsDouble(1) - finest);
        assertThat(Math.log(gain) / Math.log(2)).isCloseTo(order, within(0.5));
    }

    /** The true process never falls below 0, and most of its paths reach 0. */
    @Test
    void pathsDoNotLeapOverABoundaryWhereTheNoiseVanishes() {
        Policy policy = Policy.fixed(analysed("0.5*(0.04 - x) + u + 0.5*sqrt(max(x, 0))*w", "horizon: 4"), Expr.ZERO);
        double[][] starts = Collections.nCopies(400, new double[] {0.04, 0}).toArray(double[][]::new);
        double[] lowest = new SamplePaths(policy, Fixtures.WORKERS)
                        .follow(
                                starts,
                                Span.rough(policy.analysed(), 4, 0, 1e-3),
                                SamplePaths.ROUGH,
                                path -> Vectors.quantile(
                                        Vectors.of(
                                                path.trajectory().count(),
                                                k -> path.trajectory().at(k, 0)),
                                        0))
                        .stream()
                        .mapToDouble(x -> x)
                        .toArray();
        assertThat(Vectors.median(lowest)).isBetween(-0.005, 0.001);
    }

    @Test
    void aPathIsTheSameHoweverItIsCut() {
        BrownianPath whole = new BrownianPath(7, 1, 0.5);
        BrownianPath cut = new BrownianPath(7, 1, 0.5);
        double squares = 0;
        for (int k = 0; k < 500; k++) {
            double sum = 0;
            for (int part = 0; part < 8; part++) {
                while (cut.depth() < 3) {
                    cut.halve();
                }
                sum += cut.increment()[0];
                squares += cut.increment()[0] * cut.increment()[0];
                cut.pass();
            }
            assertThat(sum).isCloseTo(whole.increment()[0], within(1e-12));
            whole.pass();
        }
        assertThat(squares).isCloseTo(250, withinPercentage(6));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        {}                  | u + 0.2*w[1]                                       | 2
        {}                  | u + 0.1*(2 + sin(x))*w[1] + 0.1*y*w[2]             | 2
        {bounds: [-3, 3]}   | u + 0.1*(1 + u*cos(x))*w[1] + 0.1*w[2]             | 2
        {}                  | u + 0.05*sum(w*[1, x, y, 1, sin(x)])               | 5
        """)
    void theGradientLabelIsTheSlopeOfTheValueLabelAlongTheSameNoise(String control, String force, int noises) {
        FittedNetwork fitted = Fixtures.randomNetwork(Fixtures.configure(
                "problem:\n  states: {x: {range: [-2, 2]}, y: {range: [-2, 2]}}\n  controls: {u: %s}\n  noises: {w: {size: %d}}\n  dynamics:\n    x: y + 0.1*w[1]\n    y: %s - sin(x) - y\n  cost: x^2 + y^2 + 2*u^2\n  discount: 0.5"
                        .formatted(control, noises, force),
                "network={type: mlp, hidden: [6], activation: tanh}"));
        Policy policy = Policy.of(fitted.network().analysed(), fitted.compiled());
        Span span = Span.rough(
                policy.analysed(),
                4 * new StepControl(policy.analysed(), 0).interval(Double.POSITIVE_INFINITY, 0),
                0,
                1e-3);
        Labelling how =
                new Labelling(Rule.EXACT, 0, 0, span, 1, 0.1, fitted.network().normalisation(), 100, false);
        PathStepper stepper = new PathStepper(policy, span, 2);
        Function<double[], double[]> label = start -> new PathAdjoint(policy, stepper)
                .label(stepper.draw(start, 3), 3, new int[] {0}, how)
                .labels()
                .get(0)
                .toArray();
        double[] start = {0.6, -0.4};
        for (int i = 0; i < 2; i++) {
            assertThat(label.apply(start)[2 + i])
                    .isCloseTo(Fixtures.slope(at -> label.apply(at)[4], start, i, 1e-4), within(1e-5));
        }
    }

    @Test
    void labelsDoNotDependOnTheNumberOfThreads() {
        AnalysedProblem analysed = analysed("u + 0.5*w", "discount: 1");
        Policy policy = Policy.fixed(analysed, analysed.problem().point().negate());
        Labelling how = new Labelling(
                Rule.EXACT,
                0,
                0,
                Span.rough(analysed, 2, 0, 1e-3),
                1,
                0.1,
                Normalisation.of(analysed.problem(), analysed.units().state()),
                100,
                false);
        IntFunction<double[][]> rows = threads -> {
            try (Workers workers = new Workers(threads)) {
                return Labels.joined(Rollouts.of(policy, workers)
                                .label(analysed.problem().drawStarts(21, 1), how))
                        .all()
                        .stream()
                        .map(Label::toArray)
                        .toArray(double[][]::new);
            }
        };
        assertThat(rows.apply(5)).isNotEmpty().isDeepEqualTo(rows.apply(1));
    }
}
