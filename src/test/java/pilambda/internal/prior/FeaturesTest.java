package pilambda.internal.prior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.analysis.Analysis;
import pilambda.internal.config.Configuration;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.training.Recipe;
import pilambda.internal.value.Network;

class FeaturesTest {
    private static final Offset<Double> CLOSE = within(1e-7);

    private static final Set<Mechanism> FEATURES =
            Set.of(Mechanism.LOG_FEATURES, Mechanism.TARGET_FEATURES, Mechanism.HISTOGRAMS);

    /** It rests at 30 degrees. */
    private static final String DIAL = """
            problem:
              states: {angle: {range: [0, 360], periodic: true}, speed: {range: [-50, 70]}}
              controls: {u: {}}
              dynamics: {angle: speed, speed: 50*u}
              cost: 1 - cos((angle - 30)*pi/180) + (speed/50)^2 + u^2
            """;

    private static final String TARGET = """
            problem:
              states: {x: {range: [-1, 3]}, v: {range: [-1, 1]}}
              controls: {u: {}}
              dynamics: {x: v, v: u}
              cost: 1 + u^2
              until: [x >= 2, v <= 0.2]
            """;

    private static final String WEALTH = """
            problem:
              states: {x: {range: [0.5, 8]}}
              controls: {u: {bounds: [0.01, 0.5]}}
              noises: {w: {}}
              dynamics: {x: x*(0.05 - u) + 0.2*x*w}
              reward: log(u*x)
              discount: 0.1
            """;

    private static final String CAKE = """
            problem:
              states: {x: {range: [0, 2]}}
              controls: {u: {bounds: [0, inf]}}
              dynamics: {x: -u}
              reward: 2*sqrt(u)
              discount: 0.5
              constraints: [x >= 0]
            """;

    private static final String CROWD = """
            problem:
              states: {x: {size: 12, range: [-1, 1]}}
              controls: {u: {size: 12}}
              noises: {w: {size: 12}}
              dynamics: {x: u + 0.1*w}
              cost: sum(cosh(x)) + sum(u^2)
              discount: 1
            """;

    /** All that a network's blocks are given, as a function of the point in the user's units. */
    private record Inputs(Program.Caller caller) {
        static Inputs of(Network network) {
            Expr point = network.analysed().problem().point();
            Expr z = network.normalisation().normalised(point);
            Expr all = Expr.concat(
                    network.roles().stream().map(role -> network.input(role, z)).toList());
            return new Inputs(new Program(List.of(point), List.of(all)).caller());
        }

        static Inputs of(String yaml, String... changes) {
            return of(
                    Fixtures.task(Fixtures.configure(yaml, changes), 0).recipe().network());
        }

        double[] at(double... point) {
            return caller.call(point)[0];
        }

        double[] last(int count, double... point) {
            double[] all = at(point);
            return Arrays.copyOfRange(all, all.length - count, all.length);
        }
    }

    private static double distance(double[] a, double[] b) {
        return Vectors.norm(Vectors.of(a.length, i -> a[i] - b[i]));
    }

    @Test
    void plainStatesSpanMinusOneToOneAndAnAngleIsItsSineAndCosine() {
        Inputs inputs = Inputs.of(DIAL);
        assertThat(inputs.at(210, 70)).containsExactly(new double[] {1, 0.5, Math.sqrt(0.75)}, CLOSE);
        assertThat(inputs.at(90, -50)).containsExactly(new double[] {-1, -1, 0}, CLOSE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"anchored", "rbf", "quadratic"})
    void featuresHaveThePeriodOfAnAngleAndNoShorterOne(String type) {
        Inputs inputs = Inputs.of(DIAL, "network.type=" + type);
        assertThat(inputs.at(50 + 360, 5)).containsExactly(inputs.at(50, 5), CLOSE);
        assertThat(inputs.at(50 - 720, 5)).containsExactly(inputs.at(50, 5), CLOSE);
        assertThat(distance(inputs.at(50 + 180, 5), inputs.at(50, 5))).isCloseTo(2, CLOSE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"anchored", "rbf", "quadratic"})
    void featuresAreBlindToAnOdometer(String type) {
        Inputs inputs = Inputs.of("""
                problem:
                  states: {s: {range: [0, 10]}, v: {range: [0, 2]}}
                  controls: {u: {}}
                  dynamics: {s: v, v: u}
                  cost: (v - 1)^2 + u^2
                """, "network.type=" + type);
        assertThat(inputs.at(1234, 0.5)).containsExactly(inputs.at(1, 0.5), CLOSE);
        assertThat(distance(inputs.at(1, 1.5), inputs.at(1, 0.5))).isCloseTo(1, CLOSE);
    }

    @Test
    void featuresAreBlindToAShiftThatTwoStatesShare() {
        Inputs inputs = Inputs.of("""
                problem:
                  states: {a: {range: [-1, 1]}, b: {range: [0, 6]}}
                  controls: {u: {}}
                  dynamics: {a: 1 + u, b: 1}
                  cost: (b - a - 3)^2 + u^2
                """);
        assertThat(inputs.at(40.2, 42)).containsExactly(inputs.at(0.2, 2), CLOSE);
        assertThat(distance(inputs.at(0.2, 3), inputs.at(0.2, 2))).isGreaterThan(0.1);
    }

    @Test
    void aQuadraticFormsFeaturesVanishAtTheSteadyState() {
        Inputs inputs = Inputs.of(DIAL, "network.type=quadratic");
        assertThat(inputs.at(30, 0)).containsExactly(new double[3], CLOSE);
        assertThat(inputs.at(120, 30)).containsExactly(new double[] {0.5, 1, -1}, CLOSE);
    }

    @Test
    void theOffsetIsFromTheSteadyStateOfTheInputs() {
        String yaml = Fixtures.scalar("u", "(x - r/2)^2 + u^2", "{}") + "  inputs: {r: {range: [-1, 1]}}\n";
        Inputs quadratic = Inputs.of(yaml, "network.type=quadratic");
        Inputs dense = Inputs.of(yaml);
        for (double r : new double[] {-0.8, 0.3}) {
            assertThat(quadratic.at(r / 2, r)).containsExactly(new double[1], CLOSE);
            assertThat(dense.at(r / 2 + 0.25, r)).containsExactly(new double[] {0.25, r}, CLOSE);
        }
    }

    @Test
    void eachFaceOfATargetIsNegativeInsideAndPositiveOutside() {
        Inputs inputs = Inputs.of(TARGET);
        for (double x : new double[] {-1, 1.99, 2.01, 3}) {
            for (double v : new double[] {-1, 0.19, 0.21, 1}) {
                double[] faces = inputs.last(2, x, v);
                assertThat(Arrays.stream(faces).map(Math::signum).toArray())
                        .containsExactly(Math.signum(2 - x), Math.signum(v - 0.2));
                assertThat(Arrays.stream(faces).map(Math::abs).max().orElseThrow())
                        .isLessThan(1);
            }
        }
        assertThat(inputs.last(2, 2, 0.2)).containsExactly(new double[2], CLOSE);
    }

    @Test
    void theLogOfWealthSpansItsRangeEvenlyAndStaysFiniteAtZero() {
        Inputs inputs = Inputs.of(WEALTH);
        assertThat(Vectors.of(5, k -> inputs.last(1, 0.5 * Math.pow(2, k))[0]))
                .containsExactly(new double[] {-1, -0.5, 0, 0.5, 1}, within(1e-3));
        assertThat(inputs.last(1, 0)[0]).isBetween(-10.0, -1.0);
    }

    @Test
    void theDistanceFromASingularConstraintComesOnALogScale() {
        Inputs inputs = Inputs.of(CAKE);
        for (double x : new double[] {1, 0.1, 0.01}) {
            assertThat(inputs.last(1, x)[0] - inputs.last(1, x / 10)[0]).isCloseTo(Math.log(10) / 4, within(1e-3));
        }
        assertThat(inputs.last(1, 0)[0]).isBetween(-4.1, -3.9);
    }

    @Test
    void aHistogramIgnoresTheOrderOfTheComponentsAndPeaksWhereTheyLie() {
        Inputs inputs = Inputs.of(CROWD);
        double[] x = new SplittableRandom(1).doubles(12, -1, 1).toArray();
        double[] shuffled = Vectors.of(12, i -> x[(5 * i + 3) % 12]);
        assertThat(inputs.last(12, shuffled)).containsExactly(inputs.last(12, x), CLOSE);
        assertThat(distance(inputs.at(shuffled), inputs.at(x))).isGreaterThan(0.1);
        // The bins are half a standard deviation apart, which is 0.29 here, and the sixth is at the mean.
        for (int bin : new int[] {2, 5, 8}) {
            double[] bins = inputs.last(12, Vectors.of(12, unused -> (bin - 5) * 0.5 / Math.sqrt(3)));
            assertThat(IntStream.range(0, 11).boxed().max(Comparator.comparingDouble(k -> bins[k])))
                    .contains(bin);
        }
    }

    static Stream<Arguments> mechanisms() {
        return Stream.of(
                arguments(Mechanism.LOG_FEATURES, 1, 1, WEALTH),
                arguments(Mechanism.LOG_FEATURES, 1, 1, CAKE),
                arguments(Mechanism.TARGET_FEATURES, 2, 2, TARGET),
                arguments(Mechanism.HISTOGRAMS, 12, 11 + 1, CROWD));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("mechanisms")
    void aMechanismAddsItsFeaturesOnlyWhenItIsInTheRecipe(Mechanism mechanism, int plain, int added, String yaml) {
        Configuration configuration = Fixtures.configure(yaml);
        Analysis analysis = configuration.analyse();
        double[] point = analysis.problem().drawUniform(new SplittableRandom(1));
        List<double[]> seen = Stream.of(
                        Mechanisms.where(any -> false),
                        Mechanisms.where(one -> !FEATURES.contains(one)),
                        Mechanisms.where(mechanism::equals))
                .map(chosen -> Inputs.of(
                                Recipe.of(configuration, analysis, chosen).network())
                        .at(point))
                .toList();
        assertThat(seen.get(0)).hasSize(plain);
        assertThat(seen.get(1)).containsExactly(seen.get(0));
        assertThat(seen.get(2)).hasSize(plain + added);
        assertThat(Recipe.of(configuration, analysis).mechanisms().members())
                .filteredOn(FEATURES::contains)
                .containsExactly(mechanism);
    }
}
