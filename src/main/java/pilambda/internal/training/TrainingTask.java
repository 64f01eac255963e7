package pilambda.internal.training;

import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import pilambda.internal.config.Settings;
import pilambda.internal.controller.Architecture;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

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

    SplittableRandom random(String purpose, int iteration) {
        return Seeds.ofRun(seed, purpose, iteration);
    }
}
