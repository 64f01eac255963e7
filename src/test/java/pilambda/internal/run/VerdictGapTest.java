package pilambda.internal.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Controller;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.config.Configuration;
import pilambda.internal.evaluation.GapEstimate;
import pilambda.internal.evaluation.GapSurvey;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Node;
import pilambda.internal.law.ControlLaw;
import pilambda.internal.model.Model;
import pilambda.internal.model.ModelFile;
import pilambda.internal.model.StopReason;
import pilambda.internal.model.Verdict;
import pilambda.internal.policy.Policy;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.training.TrainingTask;
import pilambda.internal.value.CompiledValue;
import pilambda.internal.value.FittedNetwork;

/** With ẋ = u and the cost x² + u², the value k·x² gives the law −k·x, which costs (1 + k²)/2k times the optimum. */
class VerdictGapTest {
    private final Configuration configuration = Fixtures.configure(Fixtures.scalar("u", "x^2 + u^2", "{}"));
    private final TrainingTask task = Fixtures.task(configuration, 0);

    private Verdict judged(double gain, int starts, Verdict.Status status, boolean late) {
        AnalysedProblem analysed = task.analysed();
        Expr x = analysed.problem().point();
        Policy policy = Policy.of(analysed, new CompiledValue(x, x.square().times(gain)));
        List<Outcome> outcomes =
                Rollouts.of(policy, Fixtures.WORKERS).measure(analysed.problem().drawStarts(starts, 3));
        GapEstimate gap = GapSurvey.of(policy, task.optimum(), outcomes, starts, found -> late, Fixtures.WORKERS)
                .estimate();
        Verdict.Basis basis = new Verdict.Basis(1, starts, 0, 0, 0.6, null, null, null, null, null);
        Verdict verdict = new Verdict(status, StopReason.ITERATIONS, "", 0, 1, 1, 1, 1, basis);
        return new Judgement(task, StopReason.ITERATIONS, 1, true).with(verdict, gap, null);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "1.1 | 12 | OK       | true  | Trained",
                "2   | 12 | OK       | false | Trained, but its cost is 25% above the optimum",
                "2   | 2  | OK       | false | Trained, but its cost is 25% above the optimum",
                "1.1 | 2  | OK       | false | Trained, but it may be far from optimal",
                "1.1 | 12 | FALLBACK | true  | Trained",
                "2   | 12 | FALLBACK | false | No better than the starting policy or LQR, so the model holds that; its cost is 25% above the optimum"
            })
    void theHeadlineFollowsTheMeasuredGap(
            double gain, int starts, Verdict.Status status, boolean good, String headline) {
        Verdict verdict = judged(gain, starts, status, false);
        assertThat(verdict.basis().optimality().gap()).isCloseTo((1 + gain * gain) / (2 * gain) - 1, within(2e-4));
        assertThat(verdict.basis().optimality().starts()).isEqualTo(starts);
        assertThat(verdict.headline(task.analysed())).isEqualTo(headline);
        assertThat(verdict.isGood()).isEqualTo(good);
    }

    @ParameterizedTest
    @CsvSource({"false,true", "true,false"})
    void theGapIsStoredWithTheModel(boolean late, boolean good, @TempDir Path directory) {
        Verdict verdict = judged(1.1, 12, Verdict.Status.FALLBACK, late);
        FittedNetwork network = Fixtures.randomNetwork(configuration);
        ControlLaw law = ControlLaw.minimising(task.analysed().survey());
        Fixtures.write(
                directory.resolve(Model.FILE),
                ModelFile.text(Model.of(configuration, network, law, verdict, List.of(), Node.mapping("seed", 0))));
        assertThat(Double.valueOf(Controller.load(directory).verdict().gap()))
                .isEqualTo(Double.valueOf(verdict.basis().optimality().gap()));
        String err = Fixtures.cli("simulate", directory, "--from", "x=0.1", "--duration", 0.01)
                .ok()
                .err();
        assertThat(err.contains("warning")).isNotEqualTo(good);
    }

    @Test
    void aGapThatThereWasNoTimeForIsNotCalledZero() {
        Verdict verdict = judged(1.1, 12, Verdict.Status.OK, true);
        assertThat(verdict.basis().optimality().gap()).isNaN();
        assertThat(verdict.isGood()).isFalse();
    }
}
