package pilambda.internal.training;

import pilambda.internal.analysis.Termination;
import pilambda.internal.evaluation.Score;
import pilambda.internal.mechanism.Mechanism;

/** Chooses the damping β of the gradient labels, which shortens the step from one policy to the next. */
record Damping(TrainingTask task) {
    /** The least steady damping, in inverse time scales, where the discount alone already shortens the look-ahead. */
    private static final double LEAST = 0.1;

    /** The multiple of the steady damping for a policy from which some starts run away. */
    private static final double FIRM = 4;

    /** Beyond this multiple the steps are so short that more damping only slows the run. */
    private static final double FIRMEST = FIRM * FIRM;

    /** The damping that steadies a run: a look-ahead of about the problem's own time scale. */
    private double steady() {
        // Before a horizon, all that is known comes from its end, and must reach the start within a few iterations.
        double time = task.analysed().termination().hasFixedHorizon()
                ? task.problem().horizon() / 2
                : task.analysed().times().time();
        return Math.max(1 / time - task.problem().discount(), LEAST / time);
    }

    /** Plain policy iteration suits a smooth problem whose first policy already works. Any other starts with damping. */
    double first(Score score) {
        boolean works = score.stabilised() == 1 && !task.uses(Mechanism.DAMPED_START);
        if (works || !task.uses(Mechanism.DAMPING)) {
            return task.settings().labels().damping().orElse(0);
        }
        Termination termination = task.analysed().termination();
        boolean runsAway =
                termination.mustArrive() ? score.stabilised() < termination.tolerableLoss() : score.failed() > 0;
        return steady() * (runsAway ? FIRM : 1);
    }

    boolean canRise(double damping) {
        return task.uses(Mechanism.DAMPING) && damping < FIRMEST * steady();
    }

    /** The damping after a step has been undone. */
    double raised(double damping) {
        return task.uses(Mechanism.DAMPING) ? Math.max(steady(), 2 * damping) : damping;
    }
}
