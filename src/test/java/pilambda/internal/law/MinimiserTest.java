package pilambda.internal.law;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;

class MinimiserTest {
    /** The independent truth is a fine grid over the controls: no point of it may do better. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            closed form | {size: 2} | u[1] + cos(x)*u[2] | (2 + sin(x))*u[1]^2 + u[2]^2 + x*u[1]
            closed form | {size: 2} | u[1] - u[2] | u[1]^2 + u[2]^2 + u[1]*u[2] + x^2
            closed form | {size: 2} | u[1] - u[2] | u[1]^2 + u[2]^2 + x*u[1]*u[2]
            closed form | {size: 2, bounds: [-1, 0.5]} | u[1] + u[2]^2 | u[1]^2 + 0.3*u[2]^2
            box QP | {size: 2, bounds: [-1, 0.5]} | u[1] + 2*u[2] | u[1]^2 + u[2]^2 + 1.9*u[1]*u[2]
            bang-bang | {size: 2, bounds: [-1, 2]} | u[1] + x*u[2] | x^2 + 0.2*u[1]
            numerical | {size: 2} | u[1] + x*u[2] | sum(u^4) + cosh(u[2])
            numerical | {size: 2, bounds: [-2, 2]} | u[1] - u[2] | sum(abs(u)) + 0.2*u[1]^2
            numerical | {size: 2, bounds: [-3, 3]} | sin(2*u[1]) + u[2] | 0.1*sum(u^2)
            numerical | {size: 2} | u[1] + u[2] | sum(u^2)^2 + exp(u[1] - u[2])
            numerical | {size: 2, bounds: [[0, -3], [1, 3]]} | u[1]*cos(u[2]) | 0.3*u[1]^2 + 0.05*u[2]^2
            numerical | {size: 2, bounds: [0, inf]} | u[1] + u[2] | sum(u^2 - log(u))
            """)
    void noControlOnAGridDoesBetter(String kind, String controls, String dynamics, String cost) {
        AnalysedProblem analysed = Fixtures.surveyed(Fixtures.configure(Fixtures.scalar(dynamics, cost, controls)));
        Problem problem = analysed.problem();
        assertThat(analysed.structure().describe(problem)).startsWith(kind);
        Minimiser minimiser = new Minimiser(analysed.survey(), Expr.ZERO);
        Program.Caller law =
                new Program(List.of(problem.point(), minimiser.costate()), List.of(minimiser.control())).caller();
        Program.Caller hamiltonian = new Program(
                        List.of(problem.point(), minimiser.costate(), problem.control()),
                        List.of(problem.hamiltonian(minimiser.costate())))
                .caller();
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 12; trial++) {
            double[] x = {random.nextDouble(-1, 1)};
            double[] lambda = {random.nextDouble(-3, 3)};
            double[] u = law.call(x, lambda)[0];
            assertThat(u)
                    .containsExactly(
                            Vectors.of(2, j -> problem.controls().get(j).clip(u[j])));
            double least = IntStream.range(0, 121 * 121)
                    .mapToDouble(k -> {
                        double[] other = {
                            problem.controls().get(0).clip(k % 121 / 20.0 - 3),
                            problem.controls().get(1).clip(Math.floorDiv(k, 121) / 20.0 - 3)
                        };
                        return hamiltonian.call(x, lambda, other)[0][0];
                    })
                    .min()
                    .orElseThrow();
            assertThat(hamiltonian.call(x, lambda, u)[0][0]).isLessThanOrEqualTo(least + 1e-10);
        }
    }

    @Property(tries = 25, seed = "2")
    void boxQpMeetsTheKktConditions(@ForAll long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        int p = 5;
        SimpleMatrix root = new SimpleMatrix(p, p, true, Vectors.of(p * p, k -> random.nextGaussian()));
        SimpleMatrix weights = root.mult(root.transpose()).plus(1e-3, SimpleMatrix.identity(p));
        AnalysedProblem analysed =
                Fixtures.surveyed(Fixtures.configure("""
                problem:
                  parameters: {R: %s}
                  states: {x: {size: 5, range: [-1, 1]}}
                  controls: {u: {size: 5, bounds: [-1, 1]}}
                  dynamics: {x: u}
                  cost: sum(x^2) + u @ R @ u/2
                """.formatted(Arrays.deepToString(weights.toArray2()))));
        Minimiser minimiser = new Minimiser(analysed.survey(), Expr.ZERO);
        Program.Caller law = new Program(
                        List.of(analysed.problem().point(), minimiser.costate()), List.of(minimiser.control()))
                .caller();
        for (int trial = 0; trial < 40; trial++) {
            double[] lambda = Vectors.of(p, k -> 2 * random.nextGaussian());
            double[] u = law.call(new double[p], lambda)[0];
            SimpleMatrix slope = weights.mult(new SimpleMatrix(u)).plus(new SimpleMatrix(lambda));
            assertThat(Vectors.of(p, j -> Math.max(-1, Math.min(1, u[j] - slope.get(j)))))
                    .containsExactly(u, within(1e-10));
        }
    }

    @ParameterizedTest
    @CsvSource({"u^4 - x, 0.1*u^4, true", "u^4 - x, 0.1*u^2, false", "exp(u)*x, 0, true"})
    void aControlThatActsThroughOneFunctionIsBangBang(String dynamics, String effort, boolean jumps) {
        assertThat(Fixtures.configure(Fixtures.scalar(dynamics, "x^2 + " + effort, "{bounds: [0.5, 2]}"))
                        .survey()
                        .structure()
                        .jumps())
                .isEqualTo(jumps);
    }
}
