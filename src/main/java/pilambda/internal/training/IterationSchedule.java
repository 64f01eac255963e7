package pilambda.internal.training;

import pilambda.internal.config.Settings;
import pilambda.internal.labels.Labelling;
import pilambda.internal.value.Normalisation;

/** How much work an iteration does. What the settings leave open follows the dimension, and grows as the run goes on. */
record IterationSchedule(TrainingTask task, TrainingState state) {

    /**
     * The first policies are rough and not worth precise fits, so the first iteration does only this share of the
     * standard work.
     */
    private static final double FIRST_SHARE = 0.35;

    /** That share grows by this factor in each iteration, until it reaches 1 in the sixth. */
    private static final double RAMP = 1.3;

    /** Each level of {@link ConvergenceState} multiplies the work by this. */
    private static final double LEVEL_WORK = 1.5;

    /**
     * A standard iteration follows TRAJECTORIES + TRAJECTORIES_PER_INPUT·n trajectories, where n counts the network's
     * inputs: the states, the problem's inputs and any time. That gives about one label for each weight of a default
     * network.
     */
    private static final int TRAJECTORIES = 384;

    /** The trajectories that are added for each input of the network, since each input adds weights to fit. */
    private static final int TRAJECTORIES_PER_INPUT = 12;

    /**
     * Takes the place of {@link #TRAJECTORIES} for L-BFGS. It is smaller, because L-BFGS takes every label in every
     * step, and is meant for networks with few weights.
     */
    private static final int FULL_BATCH_TRAJECTORIES = 64;

    /** Takes the place of {@link #TRAJECTORIES_PER_INPUT} for L-BFGS, and is smaller for the same reason. */
    private static final int FULL_BATCH_TRAJECTORIES_PER_INPUT = 8;

    /**
     * Even a rough fit must cover the ranges, so the first iterations still follow this share of the standard number of
     * trajectories.
     */
    private static final double LEAST_COVERAGE = 0.7;

    /**
     * The width of a smoothed bang-bang switch at the start of a run, as a share of the typical size of the switching
     * function ∂H/∂u. A wide switch gives a smooth value, which the first, rough fits can follow.
     */
    private static final double FIRST_SMOOTHING = 0.5;

    /** The width is multiplied by this in each iteration, which is slow enough for the fits to keep up. */
    private static final double NARROWING = 0.9;

    /** A fit to optimal trajectories has its switches in about the right places, so a run that begins with one has this width at first. */
    private static final double SEEDED_SMOOTHING = 0.1;

    /** That fit must learn the whole value at once, so it takes this many times the standard steps. */
    private static final double FIRST_SEEDED_FIT = 3;

    /** The later fits of such a run take this many times the steps, as they have the optimal labels as well. */
    private static final double SEEDED_FIT = 1.5;

    /** The number of the iteration that this schedule is for. */
    int iteration() {
        return state.iteration() + 1;
    }

    private Settings settings() {
        return task.settings();
    }

    private double growth() {
        return (state.isSeeded() ? 1 : Math.min(1, FIRST_SHARE * Math.pow(RAMP, iteration() - 1)))
                * Math.pow(LEVEL_WORK, state.convergence().level());
    }

    private boolean isFullBatch() {
        return settings().fit().optimizer() == Settings.Method.LBFGS;
    }

    Labelling labelling(Normalisation normalisation) {
        return new LabellingSchedule(task, state).labelling(normalisation);
    }

    FitSchedule fit() {
        return new FitSchedule(
                task, state, growth() * (state.isSeeded() ? (iteration() == 1 ? FIRST_SEEDED_FIT : SEEDED_FIT) : 1));
    }

    int trajectories() {
        int inputs = task.problem().pointSize();
        double base = isFullBatch()
                ? FULL_BATCH_TRAJECTORIES + FULL_BATCH_TRAJECTORIES_PER_INPUT * inputs
                : TRAJECTORIES + TRAJECTORIES_PER_INPUT * inputs;
        return settings().labels().trajectories().orElse((int) (base * Math.max(LEAST_COVERAGE, growth())));
    }

    /**
     * The width of a smoothed switch in iteration i, as a share of the typical size of the switching function. It is
     * 0.5 × 0.9ⁱ, but not less than the {@code smoothing} setting, and it is 0 if that is 0.
     */
    double smoothing() {
        double last = settings().labels().smoothing();
        double widest = state.isSeeded() ? SEEDED_SMOOTHING : FIRST_SMOOTHING;
        return last == 0 ? 0 : Math.max(last, widest * Math.pow(NARROWING, iteration()));
    }
}
