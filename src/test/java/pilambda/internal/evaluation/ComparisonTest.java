package pilambda.internal.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.integration.Violation;
import pilambda.internal.rollout.Outcome;

class ComparisonTest {
    private static final Offset<Double> CLOSE = within(1e-12);
    private static final double INFINITY = Double.POSITIVE_INFINITY;
    private static final Outcome LOST = Outcome.estimated(new double[1], INFINITY, 1, false);

    private static AnalysedProblem analysed(String... changes) {
        return Fixtures.configure(Fixtures.scalar("u", "x^2 + u^2", "{}"), changes)
                .analyse()
                .analysed();
    }

    private static AnalysedProblem noisy() {
        return analysed("problem.noises={w: {}}", "problem.dynamics.x=u + 0.1*w", "problem.discount=1");
    }

    private static Outcome settled(double cost, double predicted) {
        return Outcome.estimated(new double[1], cost, predicted, true);
    }

    private static Outcome breaking(double cost, double breach) {
        return new Outcome(
                new double[1],
                cost,
                cost,
                true,
                true,
                new Outcome.Diagnostics(false, 0, 0, new Violation(breach, breach, 0), 0));
    }

    private static Score costing(double cost) {
        return new Score(cost, 1, 0, 0, 1);
    }

    @Test
    void aScoreHoldsTheMeanCostTheMeanErrorAndTheSpreadAboutTheMedian() {
        assertThat(Score.of(List.of(settled(1, 2), settled(2, 2), settled(9, 4)), 1, false))
                .isEqualTo(new Score(4, 1, 0, 2, 8.0 / 3));
    }

    @Test
    void equalCostsTakeTheUnitAsTheirSize() {
        assertThat(Score.of(List.of(settled(3, 3), settled(3, 3)), 7, false).size())
                .isEqualTo(7);
    }

    @Test
    void aLostStartCostsAHundredUnitsAboveTheMedian() {
        Score score = Score.of(List.of(settled(1, 1), settled(2, 2), settled(3, 3), LOST), 0.5, false);
        assertThat(score).isEqualTo(new Score((1 + 2 + 3 + 52) / 4.0, 0.75, 0.25, 0, 2.0 / 3));
    }

    @Test
    void losingTheDearestStartNeverLowersTheCost() {
        List<Outcome> outcomes = List.of(settled(1, 1), settled(1, 1), settled(1000, 1000), LOST);
        assertThat(Score.of(outcomes, 1, false).cost()).isEqualTo(2002 / 4.0);
    }

    @Test
    void aStartThatDriftsOffHasFailedWhateverItsSum() {
        Outcome drifting = Outcome.estimated(new double[1], 1e9, 1, false);
        assertThat(Score.of(List.of(settled(1, 1), drifting), 1, false)).isEqualTo(new Score(51, 0.5, 0.5, 0, 1));
    }

    @Test
    void losingEveryStartStillGivesAFiniteScore() {
        assertThat(Score.of(List.of(LOST, LOST), 2, false)).isEqualTo(new Score(200, 0, 1, 2, 2));
    }

    @ParameterizedTest
    @CsvSource({"true, 0.25", "false, 0.5"})
    void aLateStartHasNotFailedIfItMustArrive(boolean mustArrive, double failed) {
        Outcome late = new Outcome(
                new double[1], INFINITY, 1, false, true, new Outcome.Diagnostics(false, 0, 1, Violation.NONE, 0));
        Score score = Score.of(List.of(settled(1, 1), settled(1, 1), late, LOST), 1, mustArrive);
        assertThat(score.failed()).isEqualTo(failed);
        assertThat(score.stabilised()).isEqualTo(0.5);
    }

    @ParameterizedTest
    @CsvSource({"0.001, 0, 1", "0.016, 5, 0", "0.031, 10, 0", "5, 10, 0"})
    void aBreachCostsInProportionUpToTenUnits(double breach, double units, double stabilised) {
        Score score = Score.of(List.of(breaking(1, breach)), 2, false);
        assertThat(score.cost()).isCloseTo(1 + 2 * units, CLOSE);
        assertThat(score.stabilised()).isEqualTo(stabilised);
        assertThat(score.failed()).isZero();
    }

    @Test
    void amongFitsTheValueErrorAndUnsettledStartsHaveAPrice() {
        AnalysedProblem analysed = analysed();
        Score score = new Score(3, 0.75, 0, 2, 1);
        double unsettled = 0.25 * analysed.valueUnit();
        assertThat(Comparison.ofFits(analysed).merit(score)).isCloseTo(3 + 0.4 + unsettled, CLOSE);
        assertThat(Comparison.ofLaws(analysed).merit(score)).isCloseTo(3 + unsettled, CLOSE);
    }

    @Test
    void againstTheActorAnUnsettledStartIsAFailureOnlyWithoutDiscount() {
        Score unsettled = new Score(1, 0.99, 0, 0, 1);
        AnalysedProblem endless = analysed();
        AnalysedProblem discounted = analysed("problem.discount=1");
        assertThat(Comparison.withActor(endless).isBetter(unsettled, costing(1 + endless.valueUnit() / 2)))
                .isFalse();
        assertThat(Comparison.withActor(discounted).isBetter(unsettled, costing(1 + discounted.valueUnit() / 2)))
                .isTrue();
    }

    @Test
    void underNoiseTheValueErrorCountsInFull() {
        assertThat(Comparison.ofFits(noisy()).merit(new Score(3, 1, 0, 2, 1))).isEqualTo(5);
    }

    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "a hopeful fit,                  18.24, 0.006, false",
        "one that a single path flatters, 8,    10.2,  false",
        "a cheaper one,                  18.15, 0.006, true",
        "a far cheaper one with a poor value, 10, 4,   true",
        "a far dearer one with an exact value, 30, 0,  false"
    })
    void underNoiseAConvergedFitGivesWayOnlyToOneThatIsSurelyBetter(
            String name, double cost, double valueError, boolean displaces) {
        Score converged = new Score(18.27, 1, 0, 0.001, 2);
        Score other = new Score(cost, 1, 0, valueError, 2);
        assertThat(Comparison.displaces(other, converged, noisy())).isEqualTo(displaces);
        assertThat(Comparison.displaces(converged, other, noisy())).isEqualTo(!displaces);
        assertThat(Comparison.displaces(other, converged, analysed())).isEqualTo(cost < converged.cost());
    }

    @Test
    void notSettlingIsFreeWhereTheOptimumStopsShort() {
        AnalysedProblem robot = Fixtures.configure("""
                        problem:
                          states: {x: {range: [-1, 1]}, y: {range: [-1, 1]}, a: {range: [-1, 1]}}
                          controls: {v: {}, w: {}}
                          dynamics: {x: v*cos(a), y: v*sin(a), a: w}
                          cost: x^2 + y^2 + a^2 + v^2 + w^2
                          discount: 0.5
                        """).analyse().analysed();
        assertThat(Comparison.ofFits(robot).merit(new Score(3, 0, 0, 0, 1))).isEqualTo(3);
    }

    @Test
    void aResultThatLosesMoreStartsIsRuledOutWhateverItCosts() {
        Comparison results = Comparison.ofResults(analysed("problem.discount=1"));
        assertThat(results.excess(new Score(1, 0.99, 0.01, 0, 1), costing(50))).isEqualTo(INFINITY);
        assertThat(results.excess(new Score(1, 0.9, 0.1, 9, 1), new Score(3, 0.9, 0.1, 0, 1)))
                .isEqualTo(-2);
    }

    @Test
    void aResultThatDoesNotSettleIsRuledOutOnlyWithoutDiscount() {
        Score unsettled = new Score(1, 0.5, 0, 0, 1);
        assertThat(Comparison.ofResults(analysed()).excess(unsettled, costing(2)))
                .isEqualTo(INFINITY);
        assertThat(Comparison.ofResults(analysed("problem.discount=1")).excess(unsettled, costing(2)))
                .isEqualTo(-1);
    }

    @Test
    void aResultThatBreaksAConstraintLosesToADearerOneThatKeepsIt() {
        Comparison results = Comparison.ofResults(analysed("problem.discount=1"));
        assertThat(results.excess(List.of(breaking(1, 0.002)), List.of(settled(50, 50)), 1))
                .isEqualTo(INFINITY);
        assertThat(results.excess(List.of(breaking(1, 0.0005)), List.of(settled(50, 50)), 1))
                .isEqualTo(-49);
    }

    @Test
    void aRivalThatDoesNotExistNeverWins() {
        assertThat(Comparison.ofResults(analysed()).excess(List.of(LOST), List.of(), 1))
                .isEqualTo(-INFINITY);
    }

    @ParameterizedTest
    @CsvSource({"4.9, true, false", "5, false, false", "5.19, false, false", "5.21, false, true", "NaN, false, true"})
    void clearlyWorseIsByATenthOfTheRivalsSpread(double cost, boolean better, boolean clearlyWorse) {
        Score rival = new Score(5, 1, 0, 0, 2);
        assertThat(Comparison.ofLaws(analysed()).isBetter(costing(cost), rival)).isEqualTo(better);
        assertThat(Comparison.ofLaws(analysed()).isClearlyWorse(costing(cost), rival))
                .isEqualTo(clearlyWorse);
    }
}
