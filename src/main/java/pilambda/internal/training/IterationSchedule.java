package pilambda.internal.training;

import pilambda.internal.config.Settings;
import pilambda.internal.evaluation.Score;
import pilambda.internal.labels.Labelling;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.value.Normalisation;

/** How much work an iteration does. What the settings leave open follows the dimension, and grows as the run goes on. */
record IterationSchedule(TrainingTask task, TrainingState state) {

    /** The first policies are rough and not worth precise fits: work starts at this share, and grows by this factor. */
    private static final double FIRST_SHARE = 0.35;

    private static final double RAMP = 1.3;

    /** Each level of {@link ConvergenceState} multiplies the work by this. */
    private static final double LEVEL_WORK = 1.5;

    /** Trajectories, as a base and more for each input: enough for about one label to each weight of a default network. */
    private static final int TRAJECTORIES = 384;

    private static final int TRAJECTORIES_PER_INPUT = 12;

    /** Trajectories that give fewer labels each than this, as short ones do, are made up for by up to so many times as many. */
    private static final int LEAST_LABELS = 8;

    private static final double MOST_MORE = 4;

    /** L-BFGS takes every label in every step, and is meant for networks with few weights. */
    private static final int FULL_BATCH_TRAJECTORIES = 64;

    private static final int FULL_BATCH_TRAJECTORIES_PER_INPUT = 8;

    /** Even a rough fit must cover the ranges, so trajectories fall to no less than this share. */
    private static final double LEAST_COVERAGE = 0.7;

    /** Where several routes lead to the goal, it takes this many times the trajectories to show where they part. */
    private static final double ROUTE_TRAJECTORIES = 1.5;

    /** A switch starts as wide as half the switching function's size, and narrows slowly enough for the fits to follow. */
    private static final double FIRST_SMOOTHING = 0.5;

    private static final double NARROWING = 0.9;

    /** The number of the iteration that this schedule is for. */
    int iteration() {
        return state.iteration() + 1;
    }

    private Settings settings() {
        return task.settings();
    }

    private double growth() {
        return Math.min(1, FIRST_SHARE * Math.pow(RAMP, iteration() - 1))
                * Math.pow(LEVEL_WORK, state.convergence().level());
    }

    /** Whether the goal may be reached in several ways. A run that needs damping has cliffs, and those lie between routes. */
    private boolean hasRoutes() {
        return state.convergence().damping() > 0 && task.uses(Mechanism.ROUTE_SAMPLING);
    }

    private boolean isFullBatch() {
        return settings().fit().optimizer() == Settings.Method.LBFGS;
    }

    Labelling labelling(Normalisation normalisation) {
        return new LabellingSchedule(task, state, hasRoutes()).labelling(normalisation);
    }

    FitSchedule fit() {
        return new FitSchedule(task, state, growth());
    }

    int trajectories() {
        int inputs = task.problem().pointSize();
        double base = isFullBatch()
                ? FULL_BATCH_TRAJECTORIES + FULL_BATCH_TRAJECTORIES_PER_INPUT * inputs
                : TRAJECTORIES + TRAJECTORIES_PER_INPUT * inputs;
        return settings().labels().trajectories().orElse((int)
                ((hasRoutes() ? ROUTE_TRAJECTORIES : 1) * base * Math.max(LEAST_COVERAGE, growth())));
    }

    /** How many trajectories to add to those that gave this many labels. */
    int moreTrajectories(int labels) {
        if (!task.uses(Mechanism.EXTRA_TRAJECTORIES)) {
            return 0;
        }
        return (int) (trajectories()
                * Math.max(0, Math.min(MOST_MORE, (double) LEAST_LABELS * trajectories() / labels - 1)));
    }

    /**
     * The width of a smoothed switch, relative to the switching function. It shrinks to the setting. A nominal
     * trajectory has its switches in the right places already, so with one it starts no wider than the first value is wrong. */
    double smoothing() {
        double last = settings().labels().smoothing();
        Score first = state.standing().first();
        double error = task.uses(Mechanism.NARROW_FIRST_SWITCH) ? first.valueError() / first.size() : Double.NaN;
        double widest = Math.min(FIRST_SMOOTHING, Vectors.positiveOr(error, FIRST_SMOOTHING));
        return last == 0 ? 0 : Math.max(last, widest * Math.pow(NARROWING, iteration()));
    }
}
