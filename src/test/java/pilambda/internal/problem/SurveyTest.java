package pilambda.internal.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import pilambda.Fixtures;

class SurveyTest {
    private static Survey survey(String yaml) {
        return Fixtures.configure(yaml).analyse().survey();
    }

    @Test
    void findsASetPointThatNeedsAControl() {
        Equilibrium goal = survey(Fixtures.scalar("u - x", "(x - 0.8)^2 + u^2", "{}") + "  discount: 1")
                .goals()
                .get(0);
        // From u = x, λ = −2u and (ρ + 1)λ = 2(x − 0.8).
        assertThat(goal.state()[0]).isCloseTo(0.8 / 3, within(1e-10));
        assertThat(goal.costate()[0]).isCloseTo(-1.6 / 3, within(1e-10));
        assertThat(goal.lqr().matrix()[0]).isCloseTo(Math.hypot(1.5, 1) - 1.5, within(1e-8));
    }

    @Test
    void takesTheSteadyCostOffAnUndiscountedProblem() {
        assertThat(survey(Fixtures.scalar("u - x", "(x - 0.8)^2 + u^2", "{}")).offset())
                .isCloseTo(0.32, within(1e-10));
    }

    @Test
    void findsTheModifiedGoldenRuleOfAGrowthModel() {
        Survey survey = survey(
                "problem: {states: {k: {range: [0.5, 8]}}, controls: {c: {bounds: [0.01, 5]}}, dynamics: {k: k^0.3 - 0.05*k - c}, reward: log(c), discount: 0.05}");
        assertThat(survey.goals().get(0).state()[0]).isCloseTo(Math.pow(3, 1 / 0.7), within(1e-8));
    }

    @Test
    void keepsBothOfTwoEqualWells() {
        assertThat(survey(Fixtures.scalar("u", "(x^2 - 0.25)^2 + u^2", "{}")).goals().stream()
                        .mapToDouble(goal -> goal.state()[0])
                        .sorted()
                        .toArray())
                .containsExactly(new double[] {-0.5, 0.5}, within(1e-8));
    }

    @Test
    void seesThroughAKink() {
        assertThat(survey(Fixtures.scalar("u", "abs(x - 0.3) + u^2", "{}"))
                        .goals()
                        .get(0)
                        .state()[0])
                .isCloseTo(0.3, within(1e-8));
    }

    @Test
    void copesWithNoSteadyState() {
        assertThat(survey(Fixtures.scalar("2 + u", "x^2 + u^2", "{bounds: [-1, 1]}") + "  discount: 1")
                        .equilibria())
                .isEmpty();
    }

    @Test
    void copesWithALinearisationThatCannotBeStabilised() {
        Survey survey = survey(Fixtures.scalar("x + x*u", "x^2", "{bounds: [-3, 3]}"));
        assertThat(survey.goals()).hasSize(1);
    }

    @Test
    void tellsAStiffProblemFromAnother() {
        String problem =
                "problem: {states: {x: {range: [-1, 1]}, y: {range: [-1, 1]}}, controls: {u: {}}, dynamics: {x: y, y: %s*(u - y)}, cost: x^2 + u^2}";
        assertThat(survey(problem.formatted("1e5")).isStiff()).isTrue();
        assertThat(survey(problem.formatted("2")).isStiff()).isFalse();
    }
}
