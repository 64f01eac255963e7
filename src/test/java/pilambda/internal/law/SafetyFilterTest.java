package pilambda.internal.law;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.evaluation.Simulation;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.Policy;
import pilambda.internal.problem.Problem;
import pilambda.internal.rollout.PreciseRollout;
import pilambda.internal.rollout.Rollouts;

class SafetyFilterTest {
    private static AnalysedProblem analysed(String yaml) {
        return Fixtures.surveyed(Fixtures.configure(yaml));
    }

    private static Program.Caller law(AnalysedProblem analysed) {
        Minimiser minimiser = new Minimiser(analysed.survey(), Expr.ZERO);
        return new Program(List.of(analysed.problem().point(), minimiser.costate()), List.of(minimiser.control()))
                .caller();
    }

    /** The independent truth is a fine grid over the controls: no point of it that keeps the constraints may do better. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        u[1] + 2*u[2]  | sum(u^2)             | [u[1] + x*u[2] <= 0.3]
        u[1] - u[2]    | sum(u^2) + u[1]*u[2] | [u[1] + u[2] <= x^2, u[1] - 2*u[2] >= -0.5, u[2] >= x/2 - 0.6]
        u[1] + x*u[2]  | 0.2*sum(u^2)         | [sum(u^2) <= 0.3 + x^2/2]
        u[1] + x*u[2]  | 0.1*u[2]             | [u[1] + u[2] <= 0.5, u[1] + u[2] >= -0.7]
        u[1] + u[2]/2  | sum(u^4 + u^2)       | [u[1] <= 0.1 - x*u[2]]
        """)
    void noControlThatKeepsTheConstraintsDoesBetter(String dynamics, String effort, String constraints) {
        String quoted = constraints.replace(", ", "', '").replaceAll("^\\[(.*)]$", "['$1']");
        AnalysedProblem analysed = analysed(Fixtures.scalar(dynamics, "x^2 + " + effort, "{size: 2, bounds: [-1, 1]}")
                + "  constraints: " + quoted);
        Problem problem = analysed.problem();
        Expr costate = Expr.input(1);
        Program.Caller judge = new Program(
                        List.of(problem.point(), costate, problem.control()),
                        List.of(
                                problem.hamiltonian(costate),
                                problem.constraints().excess().largest()))
                .caller();
        Program.Caller law = law(analysed);
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 20; trial++) {
            double[] x = {random.nextDouble(-1, 1)};
            double[] lambda = {random.nextDouble(-3, 3)};
            double least = IntStream.range(0, 101 * 101)
                    .mapToObj(k ->
                            judge.call(x, lambda, new double[] {k % 101 / 50.0 - 1, Math.floorDiv(k, 101) / 50.0 - 1}))
                    .filter(at -> at[1][0] <= 0)
                    .mapToDouble(at -> at[0][0])
                    .min()
                    .orElseThrow();
            double[][] own = judge.call(x, lambda, law.call(x, lambda)[0]);
            assertThat(own[1][0]).isLessThan(1e-6);
            assertThat(own[0][0]).isLessThanOrEqualTo(least + 1e-5);
        }
    }

    /** Whatever the value function says, and from anywhere that braking can save, the wall is not passed. */
    @ParameterizedTest
    @ValueSource(strings = {"{bounds: [-1, 1]}", "{}"})
    void aLawThatDrivesAtAWallStopsBeforeIt(String control) {
        AnalysedProblem analysed = Fixtures.configure(
                        "problem: {states: {x: {range: [-4, 1]}, v: {range: [-2, 2]}}, controls: {u: %s}, dynamics: {x: v, v: u}, cost: x^2 + u^2, discount: 1, constraints: [x <= 1]}"
                                .formatted(control))
                .analyse()
                .analysed();
        Policy reckless = Policy.fixed(analysed, Expr.ONE);
        double[][] starts = Arrays.stream(analysed.problem().drawStarts(30, 1))
                .filter(at -> at[0] + Math.pow(Math.max(0, at[1]), 2) / 2 < 0.99)
                .toArray(double[][]::new);
        assertThat(Simulation.run(new PreciseRollout(Rollouts.of(reckless, Fixtures.WORKERS), 1e-7), starts, 15, 3000))
                .hasSizeGreaterThan(15)
                .allSatisfy(
                        run -> assertThat(Vectors.quantile(run.column(1), 1)).isBetween(0.99, 1 + 1e-4));
    }

    @Test
    void whereItIsTooLateTheLawBrakesAsHardAsItCan() {
        Program.Caller law = law(
                analysed(
                        "problem: {states: {x: {range: [-4, 1]}, v: {range: [-2, 2]}}, controls: {u: {bounds: [-1, 3]}}, dynamics: {x: v, v: u}, cost: x^2 + u^2, constraints: [x <= 1]}"));
        for (double[] state : new double[][] {{0.5, 2}, {1.5, 0.1}, {30, 50}}) {
            assertThat(law.call(state, new double[] {0, -5})[0]).containsExactly(-1);
        }
    }
}
