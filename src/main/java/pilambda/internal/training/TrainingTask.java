package pilambda.internal.training;

import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.config.Settings;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.model.Model;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

/**
 * What to train.
 *
 * @param warmStart an earlier model to take the first policy from
 */
public record TrainingTask(
        Recipe recipe, long seed, @Nullable Model warmStart) {
    public AnalysedProblem analysed() {
        return recipe.analysis().analysed();
    }

    public Problem problem() {
        return analysed().problem();
    }

    public Settings settings() {
        return recipe.settings();
    }

    boolean uses(Mechanism mechanism) {
        return recipe.has(mechanism);
    }

    SplittableRandom random(String purpose, int iteration) {
        return Seeds.ofRun(seed, purpose, iteration);
    }
}
