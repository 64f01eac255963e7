package pilambda.internal.training;

import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import pilambda.internal.config.Settings;
import pilambda.internal.controller.Architecture;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;

/**
 * What to train.
 *
 * @param warmStart an earlier model to take the first policy from
 */
public record TrainingTask(
        Plant plant,
        Architecture architecture,
        Settings settings,
        long seed,
        @Nullable FittedNetwork warmStart) {
    public Problem problem() {
        return plant.problem();
    }

    /** A generator for one purpose in one iteration. With these, a resumed run needs no saved generator state. */
    SplittableRandom random(String purpose, int iteration) {
        return new SplittableRandom(new SplittableRandom(seed).nextLong()
                ^ new SplittableRandom(((long) purpose.hashCode() << 32) + iteration).nextLong());
    }
}
