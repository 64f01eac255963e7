package pilambda.internal.actor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;

class ActorTest {
    private static final String PLANT = """
            problem:
              states: {x: {range: [-1, 1]}, v: {range: [-1, 1]}}
              controls: {u: {}}
              dynamics: {x: v, v: u - sin(x) - v}
              cost: x^2 + v^2 + u^2
            """;

    /** The optimal control is −x·tanh(1 − t). */
    private static final String INTEGRATOR = Fixtures.scalar("u", "x^2 + u^2", "{}") + "  horizon: 1\n";

    private static ActorForm form(String yaml) {
        return new ActorForm(Fixtures.task(Fixtures.configure(yaml), 0).recipe().network());
    }

    private static List<Demonstration> demonstrations(ActorForm form, double control) {
        return Arrays.stream(form.analysed().sampler().starts(8, 1))
                .map(start ->
                        new Demonstration(List.of(start), List.of(new double[] {control}), 2, start[0] * start[0]))
                .toList();
    }

    private static double[] weights(ActorForm form) {
        return new SplittableRandom(3).doubles(form.size(), -0.2, 0.2).toArray();
    }

    private static double[] flat(double[][][] layers) {
        return Vectors.join(Arrays.stream(layers).flatMap(Arrays::stream).toArray(double[][]::new));
    }

    private static Program.Caller law(ActorForm form, double[] weights) {
        return new Program(List.of(form.analysed().problem().point()), List.of(form.control(weights))).caller();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "  discount: 0.7",
                "  horizon: 2\n  terminal: x^4",
                "  horizon: 2\n  period: 0.1",
                "  horizon: 2\n  constraints: [v >= -0.1, x <= 0.85]",
                "  horizon: 2\n  discount: 0.3\n  until: x <= 0.5\n  terminal: v^2"
            })
    void theGradientIsThatOfFiniteDifferences(String extra) {
        ActorForm form = form(PLANT + extra);
        Perceptron network = form.network();
        PolicyGradient runs =
                new PolicyGradient(form, new SampledPlant(form.analysed(), demonstrations(form, 0)), network);
        double[] start = form.analysed().problem().layout().point(new double[] {0.8, 0.4}, 0);
        ToDoubleFunction<double[]> cost = weights -> {
            network.holding(weights);
            return runs.follow(start, 0.05);
        };
        double[] at = weights(form);
        assertThat(cost.applyAsDouble(at)).isPositive();

        assertThat(runs.differentiate(0, Double.POSITIVE_INFINITY)).isPositive();
        double[][][] layers = network.newGradient();
        runs.addTo(layers, 1, Double.POSITIVE_INFINITY, 0);
        double[] gradient = flat(layers);
        for (int i = at.length - 1; i >= 0; i -= 97) {
            assertThat(gradient[i]).isCloseTo(Fixtures.slope(cost, at, i, 1e-6), within(1e-6 * Vectors.norm(gradient)));
        }
    }

    @Test
    void aBriefBreachCostsAsMuchAsALongOne() {
        double[] brief = new double[200];
        Arrays.fill(brief, -0.5);
        brief[50] = 0.2;
        double[] lasting = new double[200];
        Arrays.fill(lasting, 0.2);
        assertThat(Peak.of(brief).penalty())
                .isPositive()
                .isCloseTo(Peak.of(lasting).penalty(), withinPercentage(3));
        assertThat(Peak.of(new double[] {-0.5, -0.01}).penalty()).isZero();
    }

    @Test
    void stepsAreShortWhileTheStateMovesFast() {
        ActorForm form = form(Fixtures.scalar("u - x", "x^2 + u^2", "{}") + "  horizon: 20\n");
        List<double[]> points = List.of(new double[] {1, 0}, new double[] {0, 20});
        TimeGrid grid = TimeGrid.of(
                form.analysed(), List.of(new Demonstration(points, List.of(new double[1], new double[1]), 20, 1)));
        assertThat(grid.ticksAfter(grid.ticks(), 0)).isEqualTo(grid.ticks());
        assertThat(grid.ticksAfter(grid.ticks(), 0.04) * 0.04 / grid.ticks()).isCloseTo(0.01, within(0.003));
        assertThat(grid.ticksAfter(1, 0)).isEqualTo(2);
    }

    @Test
    void theSampledGradientIsTheWholeOneOnAverage() {
        ActorForm form = form(PLANT);
        Perceptron network = form.network().holding(weights(form));
        PolicyGradient runs =
                new PolicyGradient(form, new SampledPlant(form.analysed(), demonstrations(form, 0)), network);
        double[][][] difference = network.newGradient();
        int phases = 200;
        for (int k = 0; k <= phases; k++) {
            runs.follow(new double[] {0.8, 0.4}, 0.05);
            runs.differentiate(0, Double.POSITIVE_INFINITY);
            runs.addTo(
                    difference,
                    k < phases ? 1.0 / phases : -1,
                    k < phases ? 8 : Double.POSITIVE_INFINITY,
                    (k % phases + 0.5) / phases);
        }
        double[][][] whole = network.newGradient();
        runs.addTo(whole, 1, Double.POSITIVE_INFINITY, 0);
        assertThat(Vectors.norm(flat(difference))).isLessThan(0.01 * Vectors.norm(flat(whole)));
    }

    @Test
    void theSampledCostIsThatOfContinuousFeedback() {
        ActorForm form = form(INTEGRATOR);
        double[] weights = weights(form);
        Program.Caller law = law(form, weights);
        double x = 0.9;
        double exact = 0;
        double step = 1e-5;
        for (int k = 0; k < 100_000; k++) {
            double u = law.call(new double[] {x, (k + 0.5) * step})[0][0];
            exact += step * (x * x + u * u);
            x += step * u;
        }
        PolicyGradient runs = new PolicyGradient(
                form,
                new SampledPlant(form.analysed(), demonstrations(form, 0)),
                form.network().holding(weights));
        assertThat(runs.follow(new double[] {0.9, 0}, 0.05)).isCloseTo(exact, within(1e-4 * exact));
    }

    @Test
    void atTheGoalAnyActorIsLqr() {
        ActorForm form = form(Fixtures.scalar("u", "4*x^2 + u^2", "{}"));
        assertThat(law(form, weights(form)).call(new double[] {1e-5})[0][0]).isCloseTo(-2e-5, within(1e-8));
    }

    @Test
    void aPlantThatIsTooStiffGetsNone() {
        ActorForm stiff = form(Fixtures.scalar("u - 1e5*x", "x^2 + u^2", "{}") + "  horizon: 1\n");
        ActorForm mild = form(INTEGRATOR);
        assertThat(ActorRound.suits(stiff.analysed(), demonstrations(stiff, 0))).isFalse();
        assertThat(ActorRound.suits(mild.analysed(), demonstrations(mild, 0))).isTrue();
    }

    @Test
    @Tag(Fixtures.SLOW)
    void theCostsGradientLeadsFromWrongExamplesToTheOptimumOnAnyThreads() {
        ActorForm form = form(INTEGRATOR);
        List<double[]> trained = IntStream.of(1, 3)
                .mapToObj(threads -> {
                    try (Workers workers = new Workers(threads)) {
                        ActorRound.Lesson lesson = new ActorRound.Lesson(
                                0,
                                demonstrations(form, 0.5),
                                random -> new double[] {random.nextDouble(-1, 1), random.nextDouble(0.8)},
                                new SplittableRandom(1));
                        return ActorRound.train(form, new double[0], lesson, workers);
                    }
                })
                .toList();
        assertThat(trained.get(0)).isEqualTo(trained.get(1));
        Program.Caller law = law(form, trained.get(0));
        for (double x : new double[] {-0.8, -0.3, 0.4, 0.7}) {
            for (double t : new double[] {0.1, 0.5, 0.8}) {
                assertThat(law.call(new double[] {x, t})[0][0]).isCloseTo(-x * Math.tanh(1 - t), within(0.02));
            }
        }
    }
}
