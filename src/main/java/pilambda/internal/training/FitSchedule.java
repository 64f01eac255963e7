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
    /** Steps and batches that pass over the labels some twenty times. Adam has no curvature, and needs more of both. */
    private static final int STEPS = 400;

    private static final int ADAM_STEP_FACTOR = 3;

    private static final int SOAP_BATCH = 256;

    private static final int ADAM_BATCH = 512;

    /** A GPU takes about as long for thousands of rows as for one, so there a batch is most of a fit's new labels. */
    private static final int GPU_BATCH_FACTOR = 16;

    /** Peak rates for layers up to the given width. A problem that needs damping has cliffs, and takes half. */
    private static final double RATE = 1.5e-2;

    private static final double DAMPED_RATE = 7e-3;

    private static final double RATE_WIDTH = 48;

    /** Each level has 1.5 times the steps at 0.6 times the rate, so the distance that a fit can travel stays about the same. */
    private static final double LEVEL_RATE = 0.6;

    /** The numbers in the labels that are kept for the next fit, which bounds a checkpoint to some 30 MB. */
    private static final int REMEMBERED_NUMBERS = 3_000_000;

    /** The policy moves little once an iteration leaves this share of the value error, and then this many fits' labels stay good. */
    private static final double SLOW_PROGRESS = 0.4;

    private static final int REUSED_FITS = 3;

    /** Earlier labels are too high by what the cost has fallen since. Above this share of the value error, they would hold the fit back. */
    private static final double OUTDATED = 0.25;

    /** The weights stay a mean over no more fits than this, so that they still follow a policy that improves slowly. */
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
     * The share of the way to its fit that the weights move. Where labels have a variance that no fit can remove, each fit learns
     * some of it. A fit that is no improvement shows that, so each shortens the step, as in Kesten's stochastic approximation.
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

    /** A step of one size in every weight moves a unit by the root of its layer's width, so wide layers get a lower rate. */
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

    /** How many earlier labels are still good. Those of the starting policy never are. */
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
