package pilambda.internal.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.formula.Program;
import pilambda.internal.riccati.Equilibrium;

class AnalyserTest {
    private static AnalysedProblem analysed(String yaml) {
        return Fixtures.configure(yaml).analyse().analysed();
    }

    @Test
    void findsASetPointThatNeedsAControl() {
        Equilibrium goal = goals(analysed(Fixtures.scalar("u - x", "(x - 0.8)^2 + u^2", "{}") + "  discount: 1"))
                .get(0);
        // From u = x, λ = −2u and (ρ + 1)λ = 2(x − 0.8).
        assertThat(goal.state()[0]).isCloseTo(0.8 / 3, within(1e-10));
        assertThat(goal.costate()[0]).isCloseTo(-1.6 / 3, within(1e-10));
        assertThat(goal.lqr().matrix()[0]).isCloseTo(Math.hypot(1.5, 1) - 1.5, within(1e-8));
    }

    @Test
    void takesTheSteadyCostOffAnUndiscountedProblem() {
        assertThat(analysed(Fixtures.scalar("u - x", "(x - 0.8)^2 + u^2", "{}"))
                        .steadyCost()
                        .at(0))
                .isCloseTo(0.32, within(1e-10));
    }

    @Test
    void findsTheModifiedGoldenRuleOfAGrowthModel() {
        AnalysedProblem analysed = analysed(
                "problem: {states: {k: {range: [0.5, 8]}}, controls: {c: {bounds: [0.01, 5]}}, dynamics: {k: k^0.3 - 0.05*k - c}, reward: log(c), discount: 0.05}");
        assertThat(goals(analysed).get(0).state()[0]).isCloseTo(Math.pow(3, 1 / 0.7), within(1e-8));
    }

    @Test
    void keepsBothOfTwoEqualWells() {
        assertThat(goals(analysed(Fixtures.scalar("u", "(x^2 - 0.25)^2 + u^2", "{}"))).stream()
                        .mapToDouble(goal -> goal.state()[0])
                        .sorted()
                        .toArray())
                .containsExactly(new double[] {-0.5, 0.5}, within(1e-8));
    }

    @Test
    void seesThroughAKink() {
        assertThat(goals(analysed(Fixtures.scalar("u", "abs(x - 0.3) + u^2", "{}")))
                        .get(0)
                        .state()[0])
                .isCloseTo(0.3, within(1e-8));
    }

    @Test
    void copesWithNoSteadyState() {
        assertThat(analysed(Fixtures.scalar("2 + u", "x^2 + u^2", "{bounds: [-1, 1]}") + "  discount: 1")
                        .equilibria())
                .isEmpty();
    }

    @Test
    void copesWithALinearisationThatCannotBeStabilised() {
        AnalysedProblem analysed = analysed(Fixtures.scalar("x + x*u", "x^2", "{bounds: [-3, 3]}"));
        assertThat(goals(analysed)).hasSize(1);
    }

    @Test
    void tellsAStiffProblemFromAnother() {
        String problem =
                "problem: {states: {x: {range: [-1, 1]}, y: {range: [-1, 1]}}, controls: {u: {}}, dynamics: {x: y, y: %s*(u - y)}, cost: x^2 + u^2}";
        assertThat(analysed(problem.formatted("1e5")).times().isStiff()).isTrue();
        assertThat(analysed(problem.formatted("2")).times().isStiff()).isFalse();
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
        AnalysedProblem analysed = Fixtures.surveyed(Fixtures.configure(
                "problem:\n  states: {x: {range: [-1, 1]}, v: {range: [-1, 1]}}\n  controls: {u: {}}\n  dynamics: {x: %s, v: %s}\n  cost: %s + u^2"
                        .formatted(first, second, cost)));
        assertThat(String.join(
                        "; ", analysed.cyclic().describe(analysed.problem().states())))
                .isEqualTo(expected);
    }

    /** For ẋ = u, the cost u² and the terminal cost w·(x − 1)², the value is (x − 1)²/(T − t + 1/w). */
    @ParameterizedTest
    @ValueSource(doubles = {0.1, 1e3, 1e7})
    void theRiccatiSolutionFollowsATerminalCostOfAnySteepness(double weight) {
        Analysis analysis = Fixtures.configure(
                        Fixtures.scalar("u", "u^2", "{}") + "  horizon: 2\n  terminal: " + weight + "*(x - 1)^2")
                .analyse();
        AnalysedProblem analysed = analysis.analysed();
        Program.Caller both = new Program(
                        List.of(analysed.problem().point()),
                        List.of(Fixtures.firstValue(analysis), analysed.regulator()))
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
        Analysis analysis = Fixtures.configure(
                        "problem: {states: {x: {size: 2, range: [-1.5, 1.5]}}, controls: {u: {size: 2}}, dynamics: {x: u}, cost: (x@x - 1)^2 + u@u}")
                .analyse();
        AnalysedProblem analysed = analysis.analysed();
        Program.Caller value =
                new Program(List.of(analysed.problem().point()), List.of(Fixtures.firstValue(analysis))).caller();
        for (int angle = 0; angle < 7; angle++) {
            assertThat(value.call(new double[] {Math.cos(angle), Math.sin(angle)})[0][0])
                    .isCloseTo(0, within(1e-12));
            assertThat(value.call(new double[] {1.01 * Math.cos(angle), 1.01 * Math.sin(angle)})[0][0])
                    .isBetween(1e-4, 2.2e-4);
        }
    }

    private static List<Equilibrium> goals(AnalysedProblem analysed) {
        return ((FixedGoal) analysed.termination().goal()).equilibria();
    }

    /** Only what is taken out of a stock has to shrink with it. What is put in may stay as it is, so the value is finite at 0. */
    @Test
    void theValueFollowsTheLogarithmOfAnOutflowButNotThatOfAnInflow() {
        String stock =
                "problem: {states: {x: {range: [0.1, 4]}}, controls: {u: {bounds: [0.001, 1]}}, noises: {w: {}}, dynamics: {x: %s + 0.1*x*w}, reward: log(u) - x^2, discount: 0.1}";
        assertThat(Homogeneity.of(
                        Fixtures.configure(stock.formatted("0.05*x - u")).survey()))
                .isNotNull();
        assertThat(Homogeneity.of(
                        Fixtures.configure(stock.formatted("u - 0.5*x")).survey()))
                .isNull();
    }

    /** The linearised loop takes 0.01, but at a speed of at most 0.1 a typical start needs some units of time. */
    @Test
    void underNoiseTheTimeScaleAllowsForTheControlsBounds() {
        String noisy =
                Fixtures.scalar("u + 0.01*w", "x^2 + 0.0001*u^2", "%s") + "  noises: {w: {}}\n  discount: 0.01\n";
        assertThat(analysed(noisy.formatted("{}")).times().time()).isCloseTo(0.01, within(1e-3));
        assertThat(analysed(noisy.formatted("{bounds: [-0.1, 0.1]}")).times().time())
                .isBetween(5.0, 30.0);
    }
}
