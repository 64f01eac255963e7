package pilambda.internal.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.controller.ValueAnsatz;
import pilambda.internal.formula.Program;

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

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
   v | u | v^2 | x
   v | u | (v - 1)^2 + max(0, x - 20)^2 | ''
   v | u - 0.001*sin(x) | v^2 | ''
   u | 1 | (x - v)^2 | x, v together
   x + v | u | v^2 | ''
   v | u | v^2 + max(0, 0.01 - abs(x - 0.3)) | ''
   """)
    void aStateDriftsOnlyIfNothingDependsOnIt(String first, String second, String cost, String expected) {
        Plant plant = Plant.unanalysed(Fixtures.configure(
                        "problem:\n  states: {x: {range: [-1, 1]}, v: {range: [-1, 1]}}\n  controls: {u: {}}\n  dynamics: {x: %s, v: %s}\n  cost: %s + u^2"
                                .formatted(first, second, cost))
                .outline());
        assertThat(String.join("; ", plant.drift().describe(plant.problem().states())))
                .isEqualTo(expected);
    }

    /** For ẋ = u, the cost u² and the terminal cost w·(x − 1)², the value is (x − 1)²/(T − t + 1/w). */
    @ParameterizedTest
    @ValueSource(doubles = {0.1, 1e3, 1e7})
    void theRiccatiSolutionFollowsATerminalCostOfAnySteepness(double weight) {
        Plant plant = Fixtures.configure(
                        Fixtures.scalar("u", "u^2", "{}") + "  horizon: 2\n  terminal: " + weight + "*(x - 1)^2")
                .analyse();
        Program.Caller both = new Program(
                        List.of(plant.problem().point()), List.of(ValueAnsatz.start(plant, true), plant.regulator()))
                .caller();
        for (double left : new double[] {2, 0.7, 1e-2, 1e-4, 0}) {
            double[][] at = both.call(new double[] {-0.5, 2 - left});
            assertThat(at[0][0]).isCloseTo(2.25 / (left + 1 / weight), withinPercentage(0.05));
            assertThat(at[1][0]).isCloseTo(1.5 / (left + 1 / weight), withinPercentage(0.05));
        }
    }

    /** On the unit circle the offset is r − 1, the cost 4·offset², and so the value 2·offset². */
    @Test
    void aCurvedSetOfRestStatesIsAnchoredAllTheWayRound() {
        Plant plant = Fixtures.configure(
                        "problem: {states: {x: {size: 2, range: [-1.5, 1.5]}}, controls: {u: {size: 2}}, dynamics: {x: u}, cost: (x@x - 1)^2 + u@u}")
                .analyse();
        Program.Caller value =
                new Program(List.of(plant.problem().point()), List.of(ValueAnsatz.start(plant, true))).caller();
        for (int angle = 0; angle < 7; angle++) {
            assertThat(value.call(new double[] {Math.cos(angle), Math.sin(angle)})[0][0])
                    .isCloseTo(0, within(1e-12));
            assertThat(value.call(new double[] {1.01 * Math.cos(angle), 1.01 * Math.sin(angle)})[0][0])
                    .isBetween(1e-4, 2.2e-4);
        }
    }
}
