package pilambda.internal.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import pilambda.Fixtures;

class ProblemAnalysisTest {
    private static ProblemAnalysis analysis(String yaml) {
        return Fixtures.configure(yaml).analyse().analysis();
    }

    @Test
    void findsASetPointThatNeedsAControl() {
        Equilibrium goal = analysis(Fixtures.scalar("u - x", "(x - 0.8)^2 + u^2", "{}") + "  discount: 1")
                .termination()
                .goals()
                .get(0);
        // From u = x, λ = −2u and (ρ + 1)λ = 2(x − 0.8).
        assertThat(goal.state()[0]).isCloseTo(0.8 / 3, within(1e-10));
        assertThat(goal.costate()[0]).isCloseTo(-1.6 / 3, within(1e-10));
        assertThat(goal.lqr().matrix()[0]).isCloseTo(Math.hypot(1.5, 1) - 1.5, within(1e-8));
    }

    @Test
    void takesTheSteadyCostOffAnUndiscountedProblem() {
        assertThat(analysis(Fixtures.scalar("u - x", "(x - 0.8)^2 + u^2", "{}")).offset())
                .isCloseTo(0.32, within(1e-10));
    }

    @Test
    void findsTheModifiedGoldenRuleOfAGrowthModel() {
        ProblemAnalysis analysis = analysis(
                "problem: {states: {k: {range: [0.5, 8]}}, controls: {c: {bounds: [0.01, 5]}}, dynamics: {k: k^0.3 - 0.05*k - c}, reward: log(c), discount: 0.05}");
        assertThat(analysis.termination().goals().get(0).state()[0]).isCloseTo(Math.pow(3, 1 / 0.7), within(1e-8));
    }

    @Test
    void keepsBothOfTwoEqualWells() {
        assertThat(analysis(Fixtures.scalar("u", "(x^2 - 0.25)^2 + u^2", "{}")).termination().goals().stream()
                        .mapToDouble(goal -> goal.state()[0])
                        .sorted()
                        .toArray())
                .containsExactly(new double[] {-0.5, 0.5}, within(1e-8));
    }

    @Test
    void seesThroughAKink() {
        assertThat(analysis(Fixtures.scalar("u", "abs(x - 0.3) + u^2", "{}"))
                        .termination()
                        .goals()
                        .get(0)
                        .state()[0])
                .isCloseTo(0.3, within(1e-8));
    }

    @Test
    void copesWithNoSteadyState() {
        assertThat(analysis(Fixtures.scalar("2 + u", "x^2 + u^2", "{bounds: [-1, 1]}") + "  discount: 1")
                        .equilibria())
                .isEmpty();
    }

    @Test
    void copesWithALinearisationThatCannotBeStabilised() {
        ProblemAnalysis analysis = analysis(Fixtures.scalar("x + x*u", "x^2", "{bounds: [-3, 3]}"));
        assertThat(analysis.termination().goals()).hasSize(1);
    }

    @Test
    void tellsAStiffProblemFromAnother() {
        String problem =
                "problem: {states: {x: {range: [-1, 1]}, y: {range: [-1, 1]}}, controls: {u: {}}, dynamics: {x: y, y: %s*(u - y)}, cost: x^2 + u^2}";
        assertThat(analysis(problem.formatted("1e5")).isStiff()).isTrue();
        assertThat(analysis(problem.formatted("2")).isStiff()).isFalse();
    }
}
