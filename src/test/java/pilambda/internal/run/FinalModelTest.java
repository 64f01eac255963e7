package pilambda.internal.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.evaluation.Score;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.law.LawKind;
import pilambda.internal.model.Iteration;
import pilambda.internal.model.StopReason;
import pilambda.internal.model.Verdict;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.survey.HeldOutStarts;
import pilambda.internal.training.PolicyIteration;
import pilambda.internal.training.TrainingState;
import pilambda.internal.training.TrainingTask;
import pilambda.internal.value.Architecture;
import pilambda.internal.value.BlockGraph;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Normalisation;
import pilambda.internal.value.Trace;

class FinalModelTest {
    private static final Offset<Double> CLOSE = within(1e-5);

    /** Here the network k·x² has the law u = −kx and the cost (1 + k²)/(2k)·x², so LQR with k = 1 is optimal. */
    private static final String INTEGRATOR = Fixtures.scalar("u", "x^2 + u^2", "{}");

    /** What a fit scored in training, beside a starting policy that scored 1. */
    private static final double BETTER = 0.5;

    private static final double WORSE = 2;

    private static TrainingTask task(String yaml, String... changes) {
        return Fixtures.task(Fixtures.configure(yaml, changes), 0);
    }

    /** A network whose value is a given function of x. */
    private static FittedNetwork fit(TrainingTask task, UnaryOperator<Expr> value) {
        Architecture plain = new Architecture(
                Architecture.Type.QUADRATIC, Architecture.Form.PLAIN, List.of(), Architecture.Activation.AUTO, 0, "");
        Expr x = Expr.input(1);
        return new FittedNetwork(
                task.recipe().with(plain).network(Normalisation.of(task.problem(), new double[] {1}), true),
                new double[1],
                new double[0],
                Trace.of(List.of(new BlockGraph(x, value.apply(x)))));
    }

    private static FittedNetwork quadratic(TrainingTask task, double gain) {
        return fit(task, x -> x.square().times(gain));
    }

    private static FittedNetwork quartic(TrainingTask task, double weight) {
        return fit(task, x -> x.square().plus(x.square().square().times(weight)));
    }

    private static TrainingState.Best scored(FittedNetwork fit, double cost) {
        return new TrainingState.Best(fit, new Score(cost, 1, 0, 0, 1));
    }

    private static ModelSelection.Selected select(TrainingTask task, TrainingState.Best best) {
        Expr formula = task.settings().start().formula();
        Policy start = formula == null
                ? Policy.of(task.analysed(), quadratic(task, 1).compiled())
                : Policy.fixed(task.analysed(), formula);
        return select(task, best, start, false);
    }

    private static ModelSelection.Selected select(
            TrainingTask task, TrainingState.Best best, Policy start, boolean late) {
        Iteration line = new Iteration(0, 0, new Iteration.Work(0, 0, 0), new Iteration.Figures(0, 1, 1, 0), false);
        FittedNetwork latest =
                best == null ? FittedNetwork.unfitted(task.recipe().network()) : best.fitted();
        TrainingState state = new TrainingState(
                new TrainingState.Current(latest, best != null, new double[1]),
                new TrainingState.Standing(new Score(1, 1, 0, 0, 1), best),
                null,
                null,
                Collections.nCopies(best == null ? 1 : 2, line));
        try (NetworkSource networks = NetworkSource.onHost(null, 0)) {
            return new ModelSelection(task, networks, Fixtures.WORKERS, () -> late)
                    .select(new PolicyIteration.Result(state, StopReason.CONVERGED, 1), () -> start);
        }
    }

    private static double mean(TrainingTask task, int starts, DoubleUnaryOperator cost) {
        return Arrays.stream(HeldOutStarts.of(task.analysed().survey()).verdict())
                .limit(starts)
                .mapToDouble(start -> cost.applyAsDouble(start[0]))
                .average()
                .orElseThrow();
    }

    private static double mean(TrainingTask task, DoubleUnaryOperator cost) {
        return mean(task, 200, cost);
    }

    /** Checks the deployed control and value at x = 0.5. */
    private static void assertAtHalf(TrainingTask task, ModelSelection.Selected chosen, double control, double value) {
        Snapshot seen = Snapshot.taker(Policy.of(task.analysed(), chosen.law(), chosen.value()))
                .apply(new double[][] {{0.5}})
                .get(0);
        assertThat(seen.control()[0]).isCloseTo(control, CLOSE);
        assertThat(seen.value()).isCloseTo(value, CLOSE);
    }

    @Test
    void aFitThatBeatsLqrIsKept() {
        TrainingTask task = task(Fixtures.QUARTIC);
        FittedNetwork optimum = quartic(task, 0.5);
        ModelSelection.Selected chosen = select(task, scored(optimum, BETTER));
        assertThat(chosen.fitted()).isSameAs(optimum);
        assertAtHalf(task, chosen, -0.625, 0.28125);
        Verdict verdict = chosen.verdict();
        assertThat(verdict.isGood()).isTrue();
        assertThat(verdict.remark()).isEmpty();
        assertThat(verdict.basis().starts()).isEqualTo(200);
        assertThat(verdict.residual()).isCloseTo(0, CLOSE);
        assertThat(verdict.cost()).isCloseTo(mean(task, x -> x * x + Math.pow(x, 4) / 2), CLOSE);
        assertThat(verdict.lqrCost() - verdict.cost()).isCloseTo(mean(task, x -> Math.pow(x, 6) / 6), CLOSE);
    }

    @Test
    void aFitThatScoredWorseThanTheStartGivesWayToTheRiccatiValue() {
        TrainingTask task = task(Fixtures.QUARTIC);
        ModelSelection.Selected chosen = select(task, scored(quadratic(task, 3), WORSE));
        assertThat(chosen.law().kind()).isEqualTo(LawKind.MINIMISER);
        assertAtHalf(task, chosen, -0.5, 0.25);
        assertThat(chosen.verdict().status()).isEqualTo(Verdict.Status.FALLBACK);
    }

    @Test
    void aFitThatScoredWellButMeasuresWorseGivesWayToLqr() {
        TrainingTask task = task(Fixtures.QUARTIC);
        ModelSelection.Selected chosen = select(task, scored(quadratic(task, 3), BETTER));
        assertThat(chosen.law().kind()).isEqualTo(LawKind.LQR);
        assertAtHalf(task, chosen, -0.5, 0.25);
        assertThat(chosen.verdict().status()).isEqualTo(Verdict.Status.FALLBACK);
        assertThat(chosen.verdict().cost())
                .isCloseTo(mean(task, x -> x * x + Math.pow(x, 4) / 2 + Math.pow(x, 6) / 6), CLOSE);
    }

    @Test
    void lqrKeepsTheFitsValueIfThatPredictsItsCostBetter() {
        TrainingTask task = task(Fixtures.QUARTIC);
        // The ripple is small in the value, but so steep that the fit's own law stalls short of the goal.
        FittedNetwork fit = fit(
                task,
                x -> x.square()
                        .plus(x.square()
                                .square()
                                .times(x.times(40).apply(Op.COS).times(0.3).plus(0.5))));
        ModelSelection.Selected chosen = select(task, scored(fit, BETTER));
        assertThat(chosen.law().kind()).isEqualTo(LawKind.LQR);
        assertAtHalf(task, chosen, -0.5, 0.25 + (0.5 + 0.3 * Math.cos(20)) / 16);
    }

    @ParameterizedTest
    @ValueSource(doubles = {BETTER, WORSE})
    void lqrThatSolvesTheHjbEquationIsNoFallback(double score) {
        TrainingTask task = task(INTEGRATOR);
        ModelSelection.Selected chosen = select(task, scored(quadratic(task, 3), score));
        assertAtHalf(task, chosen, -0.5, 0.25);
        assertThat(chosen.verdict().status()).isEqualTo(Verdict.Status.OK);
        assertThat(chosen.verdict().remark()).contains("nothing better than the Riccati solution");
        assertThat(chosen.verdict().cost()).isCloseTo(mean(task, x -> x * x), CLOSE);
    }

    /** The gain 1.005 costs 0.001% too much, and 1.1 costs 0.5% too much. */
    @ParameterizedTest
    @ValueSource(doubles = {1.005, 1.1})
    void anotherArchitectureIsAFallbackUnlessItsFitTiesWithLqr(double gain) {
        TrainingTask task = task(INTEGRATOR, "network.type=quadratic");
        ModelSelection.Selected chosen = select(task, scored(quadratic(task, gain), BETTER));
        assertThat(chosen.law().kind()).isEqualTo(LawKind.LQR);
        assertThat(chosen.verdict().status()).isEqualTo(gain < 1.01 ? Verdict.Status.OK : Verdict.Status.FALLBACK);
    }

    @Test
    void withoutTheSafeguardAWorseFitIsKept() {
        TrainingTask task = task(INTEGRATOR, "training.safeguard=false");
        FittedNetwork fit = quadratic(task, 3);
        ModelSelection.Selected chosen = select(task, new TrainingState.Best(fit, Score.NONE));
        assertThat(chosen.fitted()).isSameAs(fit);
        assertAtHalf(task, chosen, -1.5, 0.75);
        Verdict verdict = chosen.verdict();
        assertThat(verdict.status()).isEqualTo(Verdict.Status.OK);
        assertThat(verdict.remark()).startsWith("LQR does better.");
        assertThat(verdict.cost()).isCloseTo(mean(task, x -> 10.0 / 6 * x * x), CLOSE);
        assertThat(verdict.lqrCost()).isCloseTo(mean(task, x -> x * x), CLOSE);
        assertThat(verdict.basis().valueError()).isCloseTo(3 / (10.0 / 6) - 1, CLOSE);
    }

    @Test
    void aFitThatBeatsLqrButClearlyLosesToTheUsersPolicyFails() {
        TrainingTask task =
                task(Fixtures.QUARTIC, "problem.states.x.range=[-2, 2]", "training.initial_policy={u: -x - x^3}");
        Verdict verdict = select(task, scored(quartic(task, 0.2), WORSE)).verdict();
        assertThat(verdict.cost()).isLessThan(verdict.lqrCost());
        assertThat(verdict.status()).isEqualTo(Verdict.Status.FAILED);
        assertThat(verdict.remark()).startsWith("No fit was as good as the starting policy");
    }

    @Test
    void withNoFitTheRiccatiValueIsAFallback() {
        TrainingTask task = task(INTEGRATOR);
        ModelSelection.Selected chosen = select(task, null);
        assertAtHalf(task, chosen, -0.5, 0.25);
        assertThat(chosen.verdict().status()).isEqualTo(Verdict.Status.FALLBACK);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "training.safeguard=false",
                "training.riccati=false",
                "training.initial_policy={u: -x}",
                "problem.until=abs(x) <= 0.1"
            })
    void withNoFitAndNoRiccatiValueToHoldThereIsNothing(String change) {
        assertThat(select(task(INTEGRATOR, change), null)).isNull();
    }

    @Test
    void whenTimeIsUpOnlyTheFirstEightStartsAreMeasured() {
        TrainingTask task = task(Fixtures.QUARTIC);
        Verdict verdict =
                select(task, scored(quartic(task, 0.5), BETTER), null, true).verdict();
        assertThat(verdict.basis().starts()).isEqualTo(8);
        assertThat(verdict.cost()).isCloseTo(mean(task, 8, x -> x * x + Math.pow(x, 4) / 2), CLOSE);
    }
}
