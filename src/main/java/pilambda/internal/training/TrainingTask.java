package pilambda.internal.training;

import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.config.Settings;
import pilambda.internal.evaluation.Optimum;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.model.Model;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

/**
 * What to train.
 *
 * @param warmStart an earlier model to take the first policy from
 * @param optimum the optimiser for the problem as it was posed
 * @param penalised that for the problem that the labels are for, with its penalties
 */
public record TrainingTask(
        Recipe recipe, long seed, @Nullable Model warmStart, Optimum optimum, Optimum penalised) {
    public TrainingTask(Recipe recipe, long seed, @Nullable Model warmStart) {
        this(recipe, seed, warmStart, new Optimum(recipe.analysis().analysed()));
    }

    private TrainingTask(Recipe recipe, long seed, @Nullable Model warmStart, Optimum optimum) {
        this(
                recipe,
                seed,
                warmStart,
                optimum,
                PenaltySchedule.addsMargin(recipe)
                                || recipe.analysis().problem().manoeuvre().hasFinal()
                        ? new Optimum(PenaltySchedule.penalised(recipe))
                        : optimum);
    }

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
