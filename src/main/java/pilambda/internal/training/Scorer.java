package pilambda.internal.training;

import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.evaluation.Outcome;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

/** Scores policies on the validation starts, which are the same for every run on a problem. Training draws its own. */
public final class Scorer {
    /** Rare bad starts decide between fits. Up to this dimension trajectories are cheap enough to take twice as many. */
    private static final int LOW_DIMENSION = 4;

    private static final int STARTS = 128;

    /** The estimate integrates the HJB residual, which is small, so a loose tolerance gives a close cost. */
    private static final double TOLERANCE = 1e-3;

    private final Plant plant;
    private final Workers workers;
    private final double[][] starts;

    Scorer(Plant plant, Workers workers) {
        this.plant = plant;
        this.workers = workers;
        starts = validationStarts(plant.problem());
    }

    public static double[][] validationStarts(Problem problem) {
        return problem.drawStarts(problem.dimension() <= LOW_DIMENSION ? 2 * STARTS : STARTS, Seeds.VALIDATION);
    }

    Score score(Policy policy) {
        return Score.of(Outcome.estimate(policy, starts, TOLERANCE, workers), plant.valueUnit());
    }
}
