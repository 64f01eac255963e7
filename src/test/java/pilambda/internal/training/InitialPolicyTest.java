package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.config.Configuration;
import pilambda.internal.input.Node;
import pilambda.internal.law.ControlLaw;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.model.Model;
import pilambda.internal.model.Verdict;
import pilambda.internal.policy.ClosedLoop;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.survey.HeldOutStarts;
import pilambda.internal.value.FittedNetwork;

class InitialPolicyTest {
    /** The Riccati solution for ẋ = x + u with the cost x² + u², and also its gain. */
    private static final double P = 1 + Math.sqrt(2);

    private static final String INTEGRATOR = Fixtures.scalar("u", "x^2 + u^2", "{}");

    /** The policy of the Riccati value loses the starts at which (1 + x²)² > P. LQR holds all with 1 + x² < P, which is all. */
    private static final String FADING = Fixtures.scalar("x + u/(1 + x^2)", "x^2 + u^2", "{}");

    /** The control has no effect at the origin, so there is no LQR. A constant u > 0.45 costs x²/(2u − 0.9) + 10u². */
    private static final String BILINEAR =
            Fixtures.scalar("(0.5 - u)*x", "x^2 + u^2", "{bounds: [0, 2]}") + "  discount: 0.1\n";

    private static TrainingTask task(String yaml, Mechanism... leftOut) {
        Configuration configuration = Fixtures.configure(yaml);
        Recipe full = Fixtures.task(configuration, 0).recipe();
        Mechanisms kept =
                // Rivals are tried only where optimal trajectories are not, so they are switched on here.
                Mechanisms.where(one ->
                        (full.has(one) || (full.has(Mechanism.OPTIMAL_LABELS) && one == Mechanism.RIVAL_POLICIES))
                                && !List.of(leftOut).contains(one));
        return new TrainingTask(Recipe.of(configuration, full.analysis(), kept), 0, null);
    }

    private static InitialPolicy initial(TrainingTask task) {
        return new InitialPolicy(task, ClosedLoop.greedy(task.analysed()), new Scorer(task, Fixtures.WORKERS));
    }

    private static Snapshot at(InitialPolicy.Choice choice, double... point) {
        return Snapshot.taker(choice.policy()).apply(new double[][] {point}).get(0);
    }

    private static void assertLaw(InitialPolicy.Choice choice, DoubleUnaryOperator law) {
        for (double x : new double[] {-0.9, 0.2, 0.6}) {
            assertThat(at(choice, x).control()[0]).as("at %s", x).isCloseTo(law.applyAsDouble(x), within(1e-6));
        }
    }

    private static double meanOverStarts(TrainingTask task, DoubleUnaryOperator function) {
        return Arrays.stream(HeldOutStarts.of(task.analysed().survey()).validation())
                .mapToDouble(start -> function.applyAsDouble(start[0]))
                .average()
                .orElseThrow();
    }

    /** A task that starts from a model of {@link #INTEGRATOR} whose value is 2x². */
    private static TrainingTask warmed(String... changes) {
        Configuration earlier = Fixtures.configure(INTEGRATOR, "network.type=quadratic");
        TrainingTask old = Fixtures.task(earlier, 0);
        Model model = Model.of(
                earlier,
                TrainingFixtures.network(old, 2),
                ControlLaw.minimising(old.analysed().survey()),
                Verdict.unfinished(),
                List.of(),
                Node.mapping("seed", 0));
        return new TrainingTask(TrainingFixtures.task(changes).recipe(), 0, model);
    }

    @Test
    void theRiccatiValueGivesThePolicyWhenItWorks() {
        TrainingTask task = task(Fixtures.scalar("x + u", "x^2 + u^2", "{}"));
        InitialPolicy.Choice choice = initial(task).choice();
        assertThat(choice.policy().loop().isGreedy()).isTrue();
        assertThat(choice.riccati()).isTrue();
        assertThat(InitialPolicy.hasEstimate(task)).isTrue();
        assertLaw(choice, x -> -P * x);
        assertThat(choice.score().cost()).isCloseTo(meanOverStarts(task, x -> P * x * x), withinPercentage(0.01));
    }

    @Test
    void beforeAHorizonItIsTheTimeVaryingRiccatiValue() {
        InitialPolicy.Choice choice = initial(task(INTEGRATOR + "  horizon: 2")).choice();
        assertThat(choice.riccati()).isTrue();
        for (double t : new double[] {0, 1, 1.8}) {
            assertThat(at(choice, 0.5, t).control()[0]).isCloseTo(-0.5 * Math.tanh(2 - t), within(1e-4));
        }
    }

    @Test
    void plainLqrTakesOverWhenTheRiccatiValueLosesStarts() {
        InitialPolicy.Choice choice = initial(task(FADING)).choice();
        assertLaw(choice, x -> -P * x);
        assertThat(choice.score().stabilised()).isEqualTo(1);
    }

    @Test
    void withoutRivalPoliciesTheLosingPolicyStays() {
        TrainingTask task = task(FADING, Mechanism.RIVAL_POLICIES);
        InitialPolicy.Choice choice = initial(task).choice();
        assertLaw(choice, x -> -P * x / (1 + x * x));
        double lost = meanOverStarts(task, x -> Math.pow(1 + x * x, 2) > P ? 1 : 0);
        assertThat(lost).isGreaterThan(0.2);
        assertThat(choice.score().stabilised()).isCloseTo(1 - lost, within(0.01));
    }

    @Test
    void aConstantControlIsTheLastResort() {
        TrainingTask task = task(BILINEAR);
        InitialPolicy.Choice choice = initial(task).choice();
        double u = at(choice, 0).control()[0];
        assertThat(u).isBetween(0.5, 2.0);
        assertLaw(choice, x -> u);
        assertThat(choice.score().failed()).isZero();
        assertThat(choice.score().cost())
                .isCloseTo(meanOverStarts(task, x -> x * x / (2 * u - 0.9) + 10 * u * u), withinPercentage(1));
    }

    @Test
    void withoutRivalPoliciesTheFlatValueStays() {
        InitialPolicy.Choice choice =
                initial(task(BILINEAR, Mechanism.RIVAL_POLICIES)).choice();
        assertThat(choice.policy().loop().isGreedy()).isTrue();
        assertLaw(choice, x -> 0);
    }

    @Test
    void theUsersFormulaReplacesTheRiccatiSolution() {
        TrainingTask task = task(INTEGRATOR + "training: {initial_policy: {u: -3*x}}");
        InitialPolicy.Choice choice = initial(task).choice();
        assertLaw(choice, x -> -3 * x);
        assertThat(choice.riccati()).isFalse();
        assertThat(InitialPolicy.hasEstimate(task)).isFalse();
        assertThat(choice.score().cost()).isCloseTo(meanOverStarts(task, x -> 10.0 / 6 * x * x), withinPercentage(1));
    }

    @Test
    void theUsersFormulaStaysEvenIfItLosesEveryStart() {
        InitialPolicy.Choice choice =
                initial(task(INTEGRATOR + "training: {initial_policy: {u: x}}")).choice();
        assertLaw(choice, x -> x);
        assertThat(choice.score().stabilised()).isZero();
    }

    @Test
    void aWarmStartMinimisesTheNewHamiltonianWithTheOldValue() {
        InitialPolicy.Choice choice =
                initial(warmed("problem.cost=x^2 + 8*u^2")).choice();
        assertThat(at(choice, 0.5).value()).isCloseTo(0.5, within(1e-12));
        assertLaw(choice, x -> -x / 4);
    }

    @Test
    void aWarmStartCarriesItsWeightsIntoANetworkOfTheSameForm() {
        TrainingTask task = warmed("problem.cost=x^2 + 8*u^2");
        FittedNetwork carried = initial(task).carried();
        assertThat(carried.weights()).containsExactly(2);
        assertThat(carried.network().analysed()).isSameAs(task.analysed());
        assertThat(Fixtures.at(carried, 0.5).value()).isCloseTo(0.5, within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(strings = {"network.type=mlp", "problem.until=abs(x) <= 0.1"})
    void anotherFormTakesThePolicyButNoWeights(String change) {
        InitialPolicy initial = initial(warmed(change));
        assertThat(initial.carried()).isNull();
        assertLaw(initial.choice(), x -> -2 * x);
    }

    @Test
    void aColdStartCarriesNothing() {
        assertThat(initial(TrainingFixtures.task()).carried()).isNull();
    }

    /** The second cost grows only linearly, so far from 0 the Riccati parabola is many times the value. */
    @Test
    void underNoiseTheNetworkIsBuiltOnTheRiccatiValueOnlyIfThatPredictsTheCosts() {
        String noisy = Fixtures.scalar("u + 0.05*w", "%s + u^2", "{}") + "  noises: {w: {}}\n  discount: 1\n";
        assertThat(initial(task(noisy.formatted("x^2"))).choice().riccati()).isTrue();
        assertThat(initial(task(noisy.formatted("sqrt(0.0001 + x^2)"))).choice().riccati())
                .isFalse();
    }
}
