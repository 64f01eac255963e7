package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.policy.Policy;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.survey.HeldOutStarts;
import pilambda.internal.value.CompiledValue;

class ScorerTest {
    /** The value has a narrow well in time that the quick estimate steps over, and so takes for a gain of 400. */
    @Test
    void aValueThatFoolsTheEstimateGainsNothing() {
        TrainingTask task =
                Fixtures.task(Fixtures.configure(Fixtures.scalar("u", "x^2 + u^2", "{}") + "  horizon: 1"), 0);
        AnalysedProblem analysed = task.analysed();
        Expr point = analysed.problem().point();
        Policy policy = Policy.of(
                analysed,
                new CompiledValue(
                        point,
                        point.component(1)
                                .plus(-0.613)
                                .times(1e5)
                                .apply(Op.TANH)
                                .times(200)));
        double[][] starts = HeldOutStarts.of(analysed.survey()).validation();
        double truth = Arrays.stream(starts)
                .mapToDouble(start -> start[0] * start[0])
                .average()
                .orElseThrow();
        assertThat(Outcome.meanCost(Rollouts.of(policy, Fixtures.WORKERS).estimate(starts, 1e-3)))
                .isLessThan(-100);
        assertThat(new Scorer(task, Fixtures.WORKERS).score(policy).cost()).isCloseTo(truth, within(1e-6));
    }
}
