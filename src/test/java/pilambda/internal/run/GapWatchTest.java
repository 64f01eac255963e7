package pilambda.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import pilambda.Fixtures;
import pilambda.internal.formula.Expr;
import pilambda.internal.policy.Policy;
import pilambda.internal.training.TrainingTask;
import pilambda.internal.value.CompiledValue;

/** On dx/dt = u with the cost (x + x³)² + u², whose value is x² + x⁴/2. */
class GapWatchTest {
    private static final double WANTED = 1e-3;

    private final TrainingTask task = Fixtures.task(Fixtures.configure(Fixtures.QUARTIC), 0);
    private final GapWatch watch = new GapWatch(task, WANTED, Fixtures.WORKERS);
    private final Policy optimal = greedyFor(0.5);
    private final Policy lqr = greedyFor(0);

    private Policy greedyFor(double quartic) {
        Expr point = task.problem().point();
        Expr square = point.square().sum();
        return Policy.of(
                task.analysed(),
                new CompiledValue(point, square.plus(square.square().times(quartic))));
    }

    @Test
    void aPoorPolicyFailsAndDoesNotHoldUpALaterGoodOne() {
        assertThat(watch.isWithin(1, lqr, () -> lqr)).isFalse();
        assertThat(watch.isWithin(2, optimal, () -> optimal)).isTrue();
    }

    @Test
    void theLawThatWouldBeSavedMustPassAsWell() {
        assertThat(watch.isWithin(1, optimal, () -> lqr)).isFalse();
    }
}
