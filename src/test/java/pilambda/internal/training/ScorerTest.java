package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import pilambda.Fixtures;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.controller.CompiledValue;
import pilambda.internal.evaluation.CostEstimate;
import pilambda.internal.evaluation.Outcome;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.problem.HeldOutStarts;
import pilambda.internal.problem.Plant;

class ScorerTest {
    /** The value has a narrow well in time that the quick estimate steps over, and so takes for a gain of 400. */
    @Test
    void aValueThatFoolsTheEstimateGainsNothing() {
        Plant plant = Fixtures.configure(Fixtures.scalar("u", "x^2 + u^2", "{}") + "  horizon: 1")
                .analyse();
        Expr point = plant.problem().point();
        Policy policy = Policy.of(
                plant,
                new CompiledValue(
                        point,
                        point.component(1)
                                .plus(-0.613)
                                .times(1e5)
                                .apply(Op.TANH)
                                .times(200)));
        double[][] starts = HeldOutStarts.of(plant.outline()).validation();
        double truth = Arrays.stream(starts)
                .mapToDouble(start -> start[0] * start[0])
                .average()
                .orElseThrow();
        assertThat(Outcome.meanCost(CostEstimate.of(policy, starts, 1e-3, Fixtures.WORKERS)))
                .isLessThan(-100);
        assertThat(new Scorer(plant, Fixtures.WORKERS).score(policy).cost()).isCloseTo(truth, within(1e-6));
    }
}
