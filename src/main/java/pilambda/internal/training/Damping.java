package pilambda.internal.training;

import pilambda.internal.analysis.Termination;
import pilambda.internal.evaluation.Score;
import pilambda.internal.mechanism.Mechanism;

/** Chooses the damping β of the gradient labels, which shortens the step from one policy to the next. */
record Damping(TrainingTask task) {
    /**
     * The steady damping is at least LEAST/T, where T is the
     * {@link pilambda.internal.analysis.TimeScales#time time scale}. Without this floor, the formula 1/T − ρ would give
     * no damping under a large discount.
     */
    private static final double LEAST = 0.1;

    /**
     * If some starts run away under the first policy, the run begins with this multiple of the steady damping. Labels
     * grow fast along such trajectories, and the steady damping may not bound them.
     */
    private static final double FIRM = 4;

    /**
     * Once the damping has reached this multiple of the steady one, a step that loses starts is no longer undone. The
     * steps are by then so short that more damping would only slow the run.
     */
    private static final double FIRMEST = FIRM * FIRM;

    /**
     * The standard damping, β = 1/T − ρ. A gradient label weighs the future by exp(−(ρ + β)t), so with this β it takes
     * in about one time scale T of its trajectory.
     */
    private double steady() {
        // With a fixed horizon, T is half the horizon. All that is known of the value then comes from the terminal
        // cost, and must travel back to time 0 within a few iterations.
        double time = task.analysed().termination().hasFixedHorizon()
                ? task.problem().length() / 2
                : task.analysed().times().time();
        return Math.max(1 / time - task.problem().discount(), LEAST / time);
    }

    /**
     * The damping of the first iteration, given the first policy's score. One that stabilises every start needs none. A damping that the user has set is used as it is.
     */
    double first(Score score) {
        if (score.stabilised() == 1 || !task.uses(Mechanism.DAMPING)) {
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

    /** The same for a run that begins from optimal trajectories. Its first fit is far better than the policy that was scored. */
    double seeded(Score score) {
        return task.settings().labels().damping().orElse(Math.min(first(score), steady()));
    }
}
