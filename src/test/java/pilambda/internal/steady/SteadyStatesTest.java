package pilambda.internal.steady;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;
import pilambda.internal.riccati.Equilibrium;
import pilambda.internal.riccati.SteadyState;
import pilambda.internal.survey.Survey;

class SteadyStatesTest {
    private static final Offset<Double> CLOSE = within(1e-7);

    /** The slope of its cost is (x + 0.8)(x − 0.1)(x − 0.7). */
    private static final String TWO_WELLS = Fixtures.scalar("u", "x^4/4 - 0.285*x^2 + 0.056*x + u^2", "{}");

    /** It rests at x = u = 1/(2 + ρ), with λ = −2x. */
    private static final String LEAKY = Fixtures.scalar("u - x", "(x - 1)^2 + u^2", "{}");

    private static SteadyStates search(Survey survey) {
        return new SteadyStates(survey.reduced(), new Probe(survey.reduced()), survey.units(), survey.cyclic());
    }

    private static List<SteadyState> find(String yaml) {
        return search(Fixtures.configure(yaml).survey()).find();
    }

    private static GoalSearch.Goals goals(String yaml) {
        Survey survey = Fixtures.configure(yaml).survey();
        Problem problem = survey.reduced();
        return new GoalSearch(survey, problem, new Probe(problem), problem.drawStarts(64, 1)).find();
    }

    private static void assertOnly(List<SteadyState> found, double state, double control, double costate, double cost) {
        assertThat(found).hasSize(1);
        SteadyState at = found.get(0);
        assertThat(new double[] {at.state()[0], at.control()[0], at.costate()[0], at.cost()})
                .containsExactly(new double[] {state, control, costate, cost}, CLOSE);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.5, 3})
    void aDiscountMovesTheSteadyStateAndItsCostate(double discount) {
        double x = 1 / (2 + discount);
        assertOnly(find(LEAKY + "  discount: " + discount), x, x, -2 * x, (x - 1) * (x - 1) + x * x);
    }

    @Test
    void aDiscountedGoalHasTheValueOfStayingAndTheDiscountedRiccatiSolution() {
        GoalSearch.Goals goals = goals(LEAKY + "  discount: 0.5");
        assertThat(goals.attracting()).isTrue();
        assertThat(goals.equilibria()).hasSize(1);
        Equilibrium goal = goals.equilibria().get(0);
        assertThat(goal.value()).isCloseTo((0.36 + 0.16) / 0.5, CLOSE);
        // The Riccati equation is P² + 2.5 P = 1.
        assertThat(goal.lqr().matrix()[0]).isCloseTo((Math.sqrt(10.25) - 2.5) / 2, CLOSE);
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "1, 1", "-1, 0", "-1, 1"})
    void aControlThatIsTooWeakRestsAtItsBound(int side, double discount) {
        String yaml = Fixtures.scalar("u - x", "(x - (" + side + "))^2 + u^2", "{bounds: [-0.25, 0.25]}");
        assertOnly(
                find(yaml + "  discount: " + discount),
                0.25 * side,
                0.25 * side,
                -1.5 * side / (1 + discount),
                0.75 * 0.75 + 0.25 * 0.25);
    }

    @Test
    void ramseysEconomyRestsAtTheModifiedGoldenRule() {
        double capital = Math.pow(0.3 / (0.1 + 0.05), 1 / 0.7);
        double consumption = Math.pow(capital, 0.3) - 0.1 * capital;
        assertOnly(find("""
                problem:
                  states: {k: {range: [0.5, 5]}}
                  controls: {c: {bounds: [0.05, 3]}}
                  dynamics: {k: k^0.3 - 0.1*k - c}
                  reward: log(c)
                  discount: 0.05
                """), capital, consumption, -1 / consumption, -Math.log(consumption));
    }

    @Test
    void severalSteadyStatesComeCheapestFirst() {
        SteadyStates search = search(Fixtures.configure(TWO_WELLS).survey());
        List<SteadyState> found = search.find();
        assertThat(found.stream().mapToDouble(at -> at.state()[0]).toArray())
                .containsExactly(new double[] {-0.8, 0.7, 0.1}, CLOSE);
        assertThat(found.stream().mapToDouble(SteadyState::cost).toArray())
                .containsExactly(new double[] {-0.1248, -0.040425, 0.002775}, CLOSE);
        assertThat(found.stream().map(search::isCheapest)).containsExactly(true, false, false);
    }

    @Test
    void onlyTheCheapestIsAGoal() {
        GoalSearch.Goals goals = goals(TWO_WELLS);
        assertThat(goals.equilibria()).hasSize(1);
        assertThat(goals.equilibria().get(0).state()[0]).isCloseTo(-0.8, CLOSE);
        assertThat(goals.steadyCost()).isCloseTo(-0.1248, CLOSE);
    }

    @Test
    void steadyStatesThatTieAreAllGoals() {
        List<Equilibrium> tied =
                goals(Fixtures.scalar("u", "(x^2 - 0.25)^2 + 4*u^2", "{}")).equilibria();
        assertThat(tied.stream().mapToDouble(at -> at.state()[0]).sorted().toArray())
                .containsExactly(new double[] {-0.5, 0.5}, CLOSE);
        // Near either one the cost is e² + 4u², so the value is 2e².
        assertThat(tied).allSatisfy(at -> assertThat(at.lqr().matrix()[0]).isCloseTo(2, within(1e-6)));
    }

    @Test
    void aConstraintThatRulesOutTheCheapestLeavesTheNext() {
        GoalSearch.Goals goals = goals(TWO_WELLS + "  constraints: [x >= 0]");
        assertThat(goals.equilibria()).hasSize(1);
        assertThat(goals.equilibria().get(0).state()[0]).isCloseTo(0.7, CLOSE);
        assertThat(goals.equilibria().get(0).lqr()).isNotNull();
    }

    @Test
    void aPlaceOnAConstraintBeatsADearerFreeSteadyState() {
        GoalSearch.Goals goals = goals(TWO_WELLS + "  constraints: [x >= -0.6]");
        assertThat(goals.equilibria().get(0).state()[0]).isCloseTo(-0.6, CLOSE);
        assertThat(goals.steadyCost()).isCloseTo(0.0324 - 0.1026 - 0.0336, CLOSE);
    }

    @Test
    void aConstraintHoldsTheSteadyStateShortOfTheFreeOne() {
        GoalSearch.Goals goals = goals(LEAKY + "  constraints: [x <= 0.2]");
        assertThat(goals.attracting()).isTrue();
        assertThat(goals.steadyCost()).isCloseTo(0.64 + 0.04, CLOSE);
        Equilibrium held = goals.equilibria().get(0);
        assertThat(Vectors.join(held.state(), held.control(), held.costate()))
                .containsExactly(new double[] {0.2, 0.2, -0.4}, CLOSE);
        assertThat(held.lqr()).isNull();
    }

    @Test
    void aKinkInTheCostIsFound() {
        assertThat(find(Fixtures.scalar("u", "abs(x - 0.3) + u^2", "{}")).get(0).state()[0])
                .isCloseTo(0.3, within(1e-6));
    }

    @Test
    void aPlantThatCannotStandStillHasNoGoal() {
        String yaml = Fixtures.scalar("2 + u", "x^2 + u^2", "{bounds: [-1, 1]}") + "  discount: 1";
        assertThat(find(yaml)).isEmpty();
        GoalSearch.Goals goals = goals(yaml);
        assertThat(goals.equilibria()).isEmpty();
        assertThat(goals.attracting()).isFalse();
    }

    /** This is {@link #LEAKY} with a discount of 0.5, in other units of the state, the control, the cost and the time. */
    @ParameterizedTest
    @CsvSource({"1e6, 0, 1e-6, 1, 1", "1e-6, 0, 1e5, 1e9, 1", "1, 1e4, 1, 1e-9, 1e-4", "1e-3, 5, 1e3, 1e6, 1e4"})
    void unitsAndOffsetsDoNotMatter(double length, double offset, double force, double price, double time) {
        List<SteadyState> found = find("""
                problem:
                  parameters: {L: %s, c: %s, F: %s, C: %s, T: %s}
                  states: {x: {range: [c - L, c + L]}}
                  controls: {u: {}}
                  dynamics: {x: L*(u/F - (x - c)/L)/T}
                  cost: C*(((x - c)/L - 1)^2 + (u/F)^2)
                  discount: 0.5/T
                """.formatted(length, offset, force, price, time));
        assertThat(found).hasSize(1);
        SteadyState at = found.get(0);
        assertThat((at.state()[0] - offset) / length).isCloseTo(0.4, CLOSE);
        assertThat(at.control()[0] / force).isCloseTo(0.4, CLOSE);
        assertThat(at.costate()[0]).isCloseTo(-0.8 * price * time / length, withinPercentage(1e-4));
        assertThat(at.cost() / price).isCloseTo(0.52, CLOSE);
    }
}
