package pilambda.internal.training;

import pilambda.internal.config.Settings;
import pilambda.internal.fitting.Budget;

/**
 * The steps and the rate of one iteration's fit.
 *
 * @param growth the work of this iteration, as a multiple of the standard amount
 */
record FitSchedule(TrainingTask task, TrainingState state, double growth) {
    /** The optimiser steps in a standard fit. With the default batch, they pass over the labels some twenty times. */
    private static final int STEPS = 400;

    /** Adam takes this many times the steps, because unlike SOAP it does not use the curvature of the loss. */
    private static final int ADAM_STEP_FACTOR = 3;

    /** The labels in one of SOAP's batches on a CPU. */
    private static final int SOAP_BATCH = 256;

    /**
     * The labels in one of Adam's batches on a CPU. Without the curvature, it needs larger batches as well as more
     * steps.
     */
    private static final int ADAM_BATCH = 512;

    /**
     * Batches are this many times as large on a GPU, which takes about as long for thousands of rows as for one. A
     * batch is then most of a fit's new labels.
     */
    private static final int GPU_BATCH_FACTOR = 16;

    /** The peak learning rate without damping, at level 0, for layers of up to {@link #RATE_WIDTH} inputs. */
    private static final double RATE = 1.5e-2;

    /**
     * The peak rate with damping. A problem that needs damping has cliffs in its value, so the rate is about halved.
     */
    private static final double DAMPED_RATE = 7e-3;

    /** If the widest layer has n inputs and n is above this, the rate is multiplied by √(RATE_WIDTH/n). */
    private static final double RATE_WIDTH = 48;

    /** Each level has 1.5 times the steps at 0.6 times the rate, so the distance that a fit can travel stays about the same. */
    private static final double LEVEL_RATE = 0.6;

    Budget budget(int fanIn, boolean onGpu, Runnable check) {
        Settings.Fitting fit = task.settings().fit();
        int steps = (int) (STEPS * growth * (fit.optimizer() == Settings.Method.ADAM ? ADAM_STEP_FACTOR : 1));
        return new Budget(
                fit.steps().orElse(steps),
                fit.batch().orElse(batch(fit, onGpu)),
                fit.learningRate().orElse(peakRate(fanIn)),
                fit.learningRate().isEmpty(),
                task.random("batches", state.iteration() + 1),
                check);
    }

    /** With the paper's plain loss, Adam takes all the labels at once. */
    private static int batch(Settings.Fitting fit, boolean onGpu) {
        boolean soap = fit.optimizer() == Settings.Method.SOAP;
        return !soap && fit.loss() == Settings.Weighting.SQUARED
                ? Integer.MAX_VALUE
                : (soap ? SOAP_BATCH : ADAM_BATCH) * (onGpu ? GPU_BATCH_FACTOR : 1);
    }

    /**
     * The learning rate at the peak of a fit. The optimiser moves every weight by about the rate, which changes a unit
     * with n inputs by about √n times as much. So wide layers get a lower rate.
     */
    private double peakRate(int fanIn) {
        return (state.convergence().damping() > 0 ? DAMPED_RATE : RATE)
                * Math.sqrt(Math.min(1, RATE_WIDTH / fanIn))
                * Math.pow(LEVEL_RATE, state.convergence().level());
    }
}
