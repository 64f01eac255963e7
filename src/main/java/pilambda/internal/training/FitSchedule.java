package pilambda.internal.training;

import pilambda.internal.config.Settings;
import pilambda.internal.fitting.Budget;
import pilambda.internal.labels.Label;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.model.Iteration;

/**
 * The steps, the rate and the labels of one iteration's fit.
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

    /**
     * The labels that are kept for the next fit hold at most this many numbers in all, which bounds a checkpoint to
     * some 30 MB.
     */
    private static final int REMEMBERED_NUMBERS = 3_000_000;

    /**
     * Earlier labels are used again only if the last iteration left more than this share of the value error. Progress
     * is then slow, so the policy has changed little and its earlier labels are still nearly right.
     */
    private static final double SLOW_PROGRESS = 0.4;

    /**
     * At most this many earlier labels are used for each new one, which is about the labels of so many fits. Older ones
     * come from policies that are further from the current one.
     */
    private static final int REUSED_FITS = 3;

    /**
     * Earlier value labels are too high by the amount that the cost has fallen since. So without damping, they are not
     * used if the last iteration lowered the cost by more than this share of the value error. They would hold the fit
     * back.
     */
    private static final double OUTDATED = 0.25;

    /**
     * The {@link #step} is never less than 1/AVERAGED_FITS. The weights are then a running mean over about this many
     * fits, and can still follow a policy that improves slowly.
     */
    private static final int AVERAGED_FITS = 5;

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

    /**
     * The share of the way from the old weights to the fitted ones that is taken. It is 1, except under
     * {@link Mechanism#WEIGHT_AVERAGING}. There the labels are random, and each fit learns some of their noise. A fit
     * that is no improvement is a sign of that, so after k such fits the share is 1/(k + 1), as in Kesten's stochastic
     * approximation.
     */
    double step() {
        long setbacks =
                state.history().stream().skip(1).filter(line -> !line.kept()).count();
        return task.uses(Mechanism.WEIGHT_AVERAGING) ? 1.0 / Math.min(AVERAGED_FITS, 1 + setbacks) : 1;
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

    /** The most labels to keep for the next fit. */
    int memory() {
        return task.uses(Mechanism.LABEL_REUSE)
                ? REMEMBERED_NUMBERS / Label.width(task.problem().pointSize())
                : 0;
    }

    /**
     * How many earlier labels to fit together with this many fresh ones. The first two fits use none, since only the
     * starting policy's labels are available by then.
     */
    int reused(int fresh) {
        int earlierFits = state.iteration() - 1;
        if (earlierFits < 1 || state.convergence().isInTransit()) {
            return 0;
        }
        Iteration.Figures now = state.last().figures();
        Iteration.Figures before = state.history().get(state.iteration() - 1).figures();
        boolean outdated =
                state.convergence().damping() == 0 && before.cost() - now.cost() > OUTDATED * now.valueError();
        return !outdated && now.valueError() > SLOW_PROGRESS * before.valueError()
                ? fresh * Math.min(REUSED_FITS, earlierFits)
                : 0;
    }
}
