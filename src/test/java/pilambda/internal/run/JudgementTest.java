package pilambda.internal.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.evaluation.Residual;
import pilambda.internal.integration.Violation;
import pilambda.internal.model.StopReason;
import pilambda.internal.model.Verdict;
import pilambda.internal.model.Verdict.Status;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.run.Judgement.Origin;
import pilambda.internal.training.TrainingTask;

/** Each verdict rests on 100 starts, so a count of them is a percentage. */
class JudgementTest {
    private static final TrainingTask SETTLING = task();
    private static final TrainingTask ARRIVING = task("problem.cost=1 + u^2", "problem.until=abs(x) <= 0.1");
    private static final TrainingTask TIMED = task("problem.horizon=1");
    private static final TrainingTask CONSTRAINED = task("problem.constraints=[x <= 0.9]");

    private static final Outcome GOOD = outcome(2, 2, true, Violation.NONE);
    private static final Outcome MISJUDGED = outcome(2, 3, true, Violation.NONE);
    private static final Outcome LOST = outcome(Double.POSITIVE_INFINITY, 2, false, Violation.NONE);
    private static final Outcome BREAKING = outcome(2, 2, true, new Violation(0.25, 0.1, 0));

    private static final String FAILED = "No usable controller";
    private static final String FALLBACK = "No better than the starting policy or LQR, so the model holds that";

    private static TrainingTask task(String... changes) {
        return Fixtures.task(Fixtures.configure(Fixtures.scalar("u", "x^2 + u^2", "{}"), changes), 0);
    }

    private static Outcome outcome(double cost, double predicted, boolean stabilised, Violation violation) {
        double lasting = Double.isFinite(cost) ? 0 : Double.NaN;
        return new Outcome(
                new double[1],
                cost,
                predicted,
                stabilised,
                true,
                new Outcome.Diagnostics(false, stabilised ? 1 : 0, lasting, violation, 0));
    }

    private static List<Outcome> all(Outcome outcome) {
        return Collections.nCopies(100, outcome);
    }

    private static List<Outcome> some(int count, Outcome outcome, Outcome others) {
        return Stream.concat(
                        all(outcome).stream().limit(count), all(others).stream().skip(count))
                .toList();
    }

    private static Verdict judge(
            TrainingTask task, StopReason stop, Origin origin, List<Outcome> own, List<Outcome> lqr) {
        return new Judgement(task, stop, 1, true).verdict(origin, new Measurement(own, lqr, 1), new Residual(0, 0));
    }

    private static Verdict judge(TrainingTask task, Origin origin, List<Outcome> own) {
        return judge(task, StopReason.CONVERGED, origin, own, List.of());
    }

    /** Checks the status and the headline, and gives the remark. */
    private static String remark(TrainingTask task, Origin origin, List<Outcome> own, Status status, String headline) {
        Verdict verdict = judge(task, origin, own);
        assertThat(verdict.status()).isEqualTo(status);
        assertThat(verdict.headline(task.analysed())).isEqualTo(headline);
        return verdict.remark();
    }

    private static String success(TrainingTask task, List<Outcome> own, String headline) {
        return remark(task, Origin.FIT, own, Status.OK, headline);
    }

    private static String failure(TrainingTask task, List<Outcome> own) {
        return remark(task, Origin.FIT, own, Status.FAILED, FAILED);
    }

    @Test
    void aSoundFitIsTrainedWithNoRemark() {
        assertThat(success(SETTLING, all(GOOD), "Trained")).isEmpty();
        assertThat(judge(SETTLING, Origin.FIT, all(GOOD)).isGood()).isTrue();
    }

    @Test
    void aTieWithLqrIsTrainedAndSaysWhatTheModelHolds() {
        assertThat(remark(SETTLING, Origin.OPTIMAL_LQR, all(GOOD), Status.OK, "Trained"))
                .isEqualTo("Training found nothing better than the Riccati solution, so the model holds that.");
    }

    @Test
    void theFiguresAreMeansWithTheUsersSign() {
        TrainingTask rewarded = Fixtures.task(
                Fixtures.configure(Fixtures.scalar("u", "-x^2 - u^2", "{}").replace("cost:", "reward:")), 0);
        Verdict verdict = judge(
                rewarded,
                StopReason.CONVERGED,
                Origin.FIT,
                some(50, outcome(4, 3.4, true, Violation.NONE), GOOD),
                some(10, outcome(15, 0, false, Violation.NONE), outcome(5, 0, true, Violation.NONE)));
        assertThat(new double[] {
                    verdict.cost(),
                    verdict.lqrCost(),
                    verdict.stabilised(),
                    verdict.lqrStabilised(),
                    verdict.basis().valueError()
                })
                .containsExactly(new double[] {-3, -6, 1, 0.9, 0.1}, within(1e-12));
    }

    @Test
    void upToHalfTheStartsMayMissAGoal() {
        assertThat(success(SETTLING, some(50, LOST, GOOD), "Trained, but not every start is stabilised"))
                .isEmpty();
        assertThat(failure(SETTLING, some(51, LOST, GOOD))).startsWith("From 51% of the starts the state runs away");
    }

    @Test
    void upToHalfTheStartsMayMissATarget() {
        assertThat(success(ARRIVING, some(50, LOST, GOOD), "Trained, but not every start arrives"))
                .isEmpty();
        assertThat(failure(ARRIVING, some(51, LOST, GOOD)))
                .startsWith("From 51% of the starts the state never meets 'until'");
    }

    @Test
    void withNothingToReachOnlyOneStartInTwentyMayBeLost() {
        assertThat(success(TIMED, some(5, LOST, GOOD), "Trained, but not every start stays finite"))
                .isEmpty();
        assertThat(failure(TIMED, some(6, LOST, GOOD))).startsWith("From 6% of the starts");
    }

    @Test
    void aValueThatMissesByOverAQuarterIsInDoubt() {
        assertThat(success(SETTLING, some(50, MISJUDGED, GOOD), "Trained")).isEmpty();
        assertThat(success(SETTLING, some(52, MISJUDGED, GOOD), "Trained, but it may be far from optimal"))
                .startsWith("The value misses the closed-loop cost by 26%, so policy iteration has not converged");
    }

    @Test
    void theHeadlineNamesBothADoubtAndLostStarts() {
        String both = "it may be far from optimal, and not every start is stabilised";
        List<Outcome> own = some(10, LOST, MISJUDGED);
        assertThat(success(SETTLING, own, "Trained, but " + both)).contains("by 50%");
        assertThat(remark(SETTLING, Origin.FALLBACK, own, Status.FALLBACK, FALLBACK + "; " + both))
                .contains("by 50%");
    }

    @Test
    void aFallbackSaysHowToDoBetterOnlyIfSomethingHeldTheRunBack() {
        assertThat(remark(SETTLING, Origin.FALLBACK, all(GOOD), Status.FALLBACK, FALLBACK))
                .isEmpty();
        assertThat(judge(SETTLING, StopReason.TIME_LIMIT, Origin.FALLBACK, all(GOOD), List.of())
                        .remark())
                .startsWith("To do better, go on with --resume");
    }

    @Test
    void aRunThatDivergedFailsHoweverWellItMeasures() {
        Verdict verdict = judge(SETTLING, StopReason.DIVERGED, Origin.FIT, all(GOOD), List.of());
        assertThat(verdict.status()).isEqualTo(Status.FAILED);
        assertThat(verdict.remark()).isEqualTo("Training diverged.");
    }

    @Test
    void stabilisingNothingFailsEvenAtAFiniteCost() {
        assertThat(failure(task("problem.discount=1"), all(outcome(2, 2, false, Violation.NONE))))
                .isEqualTo("The controller stabilises none of the starts.");
    }

    @Test
    void oneBrokenConstraintFailsUnlessItIsWithinTheTolerance() {
        assertThat(failure(CONSTRAINED, some(1, BREAKING, GOOD)))
                .startsWith(
                        "The controller breaks a constraint from 1% of the feasible starts. From x=0 it breaks 'x <= 0.9' by ");
        assertThat(success(CONSTRAINED, all(outcome(2, 2, true, new Violation(0.002, 0.0009, 0))), "Trained"))
                .isEmpty();
    }

    @Test
    void havingNoFeasibleStartFails() {
        assertThat(failure(CONSTRAINED, List.of())).startsWith("No control was found that keeps the constraints");
    }

    @Test
    void losingToTheStartingPolicyFails() {
        assertThat(remark(SETTLING, Origin.BEATEN_FIT, all(GOOD), Status.FAILED, FAILED))
                .isEqualTo("No fit was as good as the starting policy.");
    }

    @Test
    void aFailureNamesEveryFaultAndAdvisesOnce() {
        assertThat(judge(CONSTRAINED, StopReason.TIME_LIMIT, Origin.BEATEN_FIT, some(60, LOST, BREAKING), List.of())
                        .remark())
                .containsSubsequence(
                        "From 60% of the starts",
                        ". The controller breaks a constraint from 40%",
                        ". No fit was as good as the starting policy: ")
                .containsOnlyOnce("--resume");
    }

    @Test
    void aTotalThatImprovesWithoutBoundHasNoOptimum() {
        List<Outcome> own = all(outcome(Double.NEGATIVE_INFINITY, 2, false, Violation.NONE));
        assertThat(failure(SETTLING, own)).startsWith("The cost has no optimum").contains("Set problem.discount");
        assertThat(failure(task("problem.discount=1"), own)).contains("Raise problem.discount");
    }

    @Test
    void anEndlessProblemWithNoSteadyStateIsToldSo() {
        assertThat(failure(task("problem.dynamics.x=2 + u", "problem.controls.u.bounds=[-1, 1]"), all(LOST)))
                .startsWith("No steady state was found");
    }

    @Test
    void anInterruptedRunIsUnfinishedUnlessItHasFailed() {
        Verdict verdict = judge(SETTLING, StopReason.INTERRUPTED, Origin.FIT, all(GOOD), List.of());
        assertThat(verdict.status()).isEqualTo(Status.UNFINISHED);
        assertThat(verdict.headline(SETTLING.analysed())).isEqualTo("Training has not finished");
        assertThat(judge(SETTLING, StopReason.INTERRUPTED, Origin.FIT, all(LOST), List.of())
                        .status())
                .isEqualTo(Status.FAILED);
    }

    @ParameterizedTest
    @CsvSource({"1, true", "3, false"})
    void withoutTheSafeguardTheRemarkSaysIfLqrIsBetter(double lqrCost, boolean said) {
        Verdict verdict = judge(
                task("training.safeguard=false"),
                StopReason.ITERATIONS,
                Origin.FIT,
                all(GOOD),
                all(outcome(lqrCost, 0, true, Violation.NONE)));
        assertThat(verdict.status()).isEqualTo(Status.OK);
        assertThat(verdict.remark().startsWith("LQR does better.")).isEqualTo(said);
    }

    @ParameterizedTest
    @CsvSource({
        "TIME_LIMIT, training.safeguard=false, go on with --resume",
        "ITERATIONS, training.safeguard=false, set training.safeguard to true",
        "ITERATIONS, training.learning_rate=0.1, lower training.learning_rate",
        "ITERATIONS, training.iterations=2, raise training.iterations"
    })
    void theAdviceNamesTheLikeliestCause(StopReason stop, String change, String advice) {
        assertThat(judge(task(change), stop, Origin.FIT, all(LOST), List.of()).remark())
                .contains(advice);
    }

    @Test
    void aRunWithNoCheckpointIsNotToldToResume() {
        assertThat(new Judgement(SETTLING, StopReason.TIME_LIMIT, 1, false).nothing())
                .contains("before its first fit", "time limit", "--overwrite")
                .doesNotContain("--resume");
    }
}
