package pilambda.internal.training;

import java.util.OptionalDouble;
import pilambda.internal.characteristics.ItoTerm;
import pilambda.internal.problem.Plant;

/** Chooses the damping β of the gradient labels, which shortens the step from one policy to the next. */
record Damping(TrainingTask task) {
    /** The least steady damping, in inverse time scales, where the discount alone already shortens the look-ahead. */
    private static final double LEAST = 0.1;

    /** The multiple of the steady damping for a policy from which some starts run away. */
    private static final double FIRM = 4;

    /** Beyond this multiple the steps are so short that more damping only slows the run. */
    private static final double FIRMEST = FIRM * FIRM;

    private OptionalDouble given() {
        return task.settings().labels().damping();
    }

    /** The damping that steadies a run: a look-ahead of about the problem's own time scale. */
    private double steady() {
        // Before a horizon, all that is known comes from its end, and must reach the start within a few iterations.
        double time = task.plant().termination().isCertain()
                ? task.problem().horizon() / 2
                : task.plant().analysis().time();
        return Math.max(1 / time - task.problem().discount(), LEAST / time);
    }

    /** Plain policy iteration suits a smooth problem whose first policy already works. Any other starts with damping. */
    double first(Score score) {
        Plant plant = task.plant();
        boolean ends = plant.termination().hasGoal()
                || plant.termination().isCertain()
                || plant.termination().mustArrive()
                || plant.problem().hasNoise();
        // Damping also keeps the far end of a path from adding its variance to every label before.
        boolean exact = !ItoTerm.isSampled(plant.problem());
        boolean works = score.stabilised() == 1 && !plant.structure().jumps() && ends && exact;
        return given().orElse(
                        works || !task.settings().loop().safeguard()
                                ? 0
                                : steady()
                                        * ((plant.termination().mustArrive()
                                                        ? score.stabilised()
                                                                < plant.termination()
                                                                        .tolerableLoss()
                                                        : score.failed() > 0)
                                                ? FIRM
                                                : 1));
    }

    boolean canRise(double damping) {
        return given().isEmpty() && damping < FIRMEST * steady();
    }

    /** The damping after a step has been undone. */
    double raised(double damping) {
        return given().isPresent() ? damping : Math.max(steady(), 2 * damping);
    }
}
