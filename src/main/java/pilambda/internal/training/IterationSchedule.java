package pilambda.internal.training;

import pilambda.internal.characteristics.ItoTerm;
import pilambda.internal.characteristics.LabelScaling;
import pilambda.internal.characteristics.Labelling;
import pilambda.internal.characteristics.Penalty;
import pilambda.internal.characteristics.Rule;
import pilambda.internal.characteristics.Span;
import pilambda.internal.config.Settings;
import pilambda.internal.controller.Normalisation;
import pilambda.internal.fitting.Budget;
import pilambda.internal.model.Iteration;
import pilambda.internal.numerics.Vectors;

/** How much work an iteration does. What the settings leave open follows the dimension, and grows as the run goes on. */
record IterationSchedule(TrainingTask task, TrainingState state) {
    /** Labels are kept out to this multiple of the network's scale, beyond which its units are saturated. */
    static final double REACH = 4;

    /** The first policies are rough and not worth precise fits: work starts at this share, and grows by this factor. */
    private static final double FIRST_SHARE = 0.35;

    private static final double RAMP = 1.3;

    /** Each level multiplies the work and the rate by these, which keeps the distance that a fit can travel about level. */
    private static final double LEVEL_WORK = 1.5;

    private static final double LEVEL_RATE = 0.6;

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

    /** A trajectory is followed until its tail has shrunk by this factor: the first if a value estimate supplies the tail. */
    private static final double ESTIMATED_TAIL = 20;

    private static final double UNKNOWN_TAIL = 1e4;

    /** In so many time scales a sample path forgets its start, and the rest of its label is the same as for any other. */
    private static final double MIXING = 3;

    /** The squared distance from a goal at which a trajectory ends: the first if the Riccati value takes over there. */
    private static final double ANCHORED_RADIUS = 3e-3;

    private static final double PLAIN_RADIUS = 1e-7;

    /** Labels need be only this share as wrong as the best fit is, within the two tolerances. */
    private static final double LABEL_ERROR = 0.1;

    private static final double TIGHT = 1e-3;
    private static final double LOOSE = 1e-2;

    /** The tight one for a law that switches. A label's error across a switch does not shrink with the network's. */
    private static final double SWITCHING = 1e-4;

    /** The arc between labels. Distances between random starts grow as the root of the dimension, and so does this. */
    private static final double SPACING = 0.07;

    private static final double WIDEST_SPACING = 0.2;

    /**
     * Routes to a goal part near the starts and merge later, where labels repeat each other. So there are more trajectories by the
     * first factor, and each arc is longer than the last by the second.
     */
    private static final double ROUTE_TRAJECTORIES = 1.5;

    private static final double WIDENING = 1.1;

    /** Keeps a label that lies on the edge of the reach but for rounding. */
    private static final double EDGE = 1 + 1e-9;

    /** The numbers in the labels that are kept for the next fit, which bounds a checkpoint to some 30 MB. */
    private static final int REMEMBERED_NUMBERS = 3_000_000;

    /** The policy moves little once an iteration leaves this share of the value error, and then this many fits' labels stay good. */
    private static final double SLOW_PROGRESS = 0.4;

    private static final int REUSED_FITS = 3;

    /** Earlier labels are too high by what the cost has fallen since. Above this share of the value error, they would hold the fit back. */
    private static final double OUTDATED = 0.25;

    /** The weights stay a mean over no more fits than this, so that they still follow a policy that improves slowly. */
    private static final int AVERAGED_FITS = 5;

    /** A switch starts as wide as half the switching function's size, and narrows slowly enough for the fits to follow. */
    private static final double FIRST_SMOOTHING = 0.5;

    private static final double NARROWING = 0.9;

    /**
     * The weight of broken constraints, in typical running costs. It starts low, as the first policies break them widely and a
     * steep value is hard to fit, and within ten iterations is firm enough that no breach pays.
     */
    private static final double FIRST_PENALTY = 2;

    private static final double TIGHTENING = 1.4;
    private static final double FIRMEST_PENALTY = 30;

    /** The first weight of the distance from a target: it outweighs the running cost, which alone may never lead there. */
    private static final double GUIDANCE = 2;

    /** A policy mostly arrives if it does from this share of the starts. The late ones are then followed for so many time scales. */
    private static final double MOSTLY = 0.7;

    private static final double WAIT = 12;

    /** Guidance biases the optimum, so it shrinks by the first factor after a policy that mostly arrives, and else by the second. */
    private static final double FADING = 0.5;

    private static final double SLOW_FADING = 0.9;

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
        return state.convergence().damping() > 0
                && task.plant().termination().hasGoal()
                && task.problem().saturates();
    }

    private boolean isFullBatch() {
        return settings().fit().optimizer() == Settings.Method.LBFGS;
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
        if (settings().labels().trajectories().isPresent() || isFullBatch()) {
            return 0;
        }
        return (int) (trajectories()
                * Math.max(0, Math.min(MOST_MORE, (double) LEAST_LABELS * trajectories() / labels - 1)));
    }

    Budget budget(int fanIn, boolean onGpu, Runnable check) {
        Settings.Fitting fit = settings().fit();
        int steps = (int) (STEPS * growth() * (fit.optimizer() == Settings.Method.ADAM ? ADAM_STEP_FACTOR : 1));
        return new Budget(
                fit.steps().orElse(steps),
                fit.batch().orElse(batch(fit, onGpu)),
                fit.learningRate().orElse(peakRate(fanIn)),
                fit.learningRate().isEmpty(),
                task.random("batches", iteration()),
                check);
    }

    /**
     * The share of the way to its fit that the weights move. Where labels have a variance that no fit can remove, each fit learns
     * some of it. A fit that is no improvement shows that, so each shortens the step, as in Kesten's stochastic approximation.
     */
    double step() {
        long setbacks =
                state.history().stream().skip(1).filter(line -> !line.kept()).count();
        return ItoTerm.isSampled(task.problem()) ? 1.0 / Math.min(AVERAGED_FITS, 1 + setbacks) : 1;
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

    Labelling labelling(Normalisation normalisation) {
        Settings.Labelling labels = settings().labels();
        double damping = state.convergence().damping();
        double look = Math.log(trustsEstimate() ? ESTIMATED_TAIL : UNKNOWN_TAIL)
                / (task.problem().discount() + damping);
        double duration = task.plant().analysis().duration();
        double mixing =
                task.problem().hasNoise() ? MIXING * task.plant().analysis().time() : duration;
        double head = task.plant().termination().isCertain() ? duration : Math.min(Math.min(look, mixing), duration);
        double radius = trustsEstimate() && settings().start().riccati() ? ANCHORED_RADIUS : PLAIN_RADIUS;
        return new Labelling(
                labels.rule(),
                damping,
                weights(),
                Span.rough(
                        task.plant(),
                        Math.max(2 * head, waiting()),
                        radius,
                        labels.tolerance().orElse(tolerance())),
                head,
                Math.min(WIDEST_SPACING, SPACING * Math.sqrt(task.problem().pointSize())),
                hasRoutes() ? WIDENING : 1,
                labels.reach().isPresent()
                        ? Normalisation.of(task.problem(), task.plant().units().state())
                        : normalisation,
                labels.reach().isPresent() ? labels.reach().getAsDouble() * EDGE : REACH,
                damping == 0
                        && labels.rule() == Rule.EXACT
                        && settings().loop().safeguard()
                        && LabelScaling.suits(task.plant()));
    }

    /** A trajectory that has been waited for in vain is stuck, and only the full guidance can show it the way out. */
    private Penalty.Weights weights() {
        return new Penalty.Weights(penalty(), guidance(), waiting() > 0 ? GUIDANCE : guidance());
    }

    /** How long a trajectory is given to arrive. Only one that does has exact labels, but few do under a poor policy. */
    private double waiting() {
        return mostlyArrive(state.standing().latest().stabilised())
                ? WAIT * task.plant().analysis().time()
                : 0;
    }

    /** The weight of the penalty on broken constraints. It tightens as the run goes on. */
    private double penalty() {

        return Math.min(FIRMEST_PENALTY, FIRST_PENALTY * Math.pow(TIGHTENING, state.iteration()));
    }

    /** The weight of the distance from a target. It fades with each policy that brings most starts in. */
    private double guidance() {
        double weight = GUIDANCE * Math.min(1, (1 - state.standing().first().stabilised()) / (1 - MOSTLY));
        for (Iteration line : state.history()) {
            weight *= mostlyArrive(line.figures().stabilised()) ? FADING : SLOW_FADING;
        }
        return weight;
    }

    private boolean mostlyArrive(double share) {
        return task.plant().termination().mustArrive() && !(share < MOSTLY);
    }

    /** Whether there is a judged value estimate to take the rest of a cut trajectory from. */
    private boolean trustsEstimate() {
        return (state.current().isPolicy() || InitialPolicy.hasEstimate(task))
                && settings().loop().safeguard();
    }

    private double tolerance() {
        Score score = state.standing().latest();
        return trustsEstimate()
                ? Math.max(
                        task.plant().structure().jumps() ? SWITCHING : TIGHT,
                        Math.min(LOOSE, LABEL_ERROR * (score.valueError() / score.size())))
                : TIGHT;
    }

    /** The most labels to keep for the next fit. */
    int memory() {
        return settings().loop().safeguard() && !isFullBatch()
                ? REMEMBERED_NUMBERS / (2 * task.problem().pointSize() + 1)
                : 0;
    }

    /** How many earlier labels are still good. Those of the starting policy never are. */
    int reused(int fresh) {
        int earlierFits = iteration() - 2;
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

    /**
     * The width of a smoothed switch, relative to the switching function. It shrinks to the setting. A nominal
     * trajectory has its switches in the right places already, so with one it starts no wider than the first value is wrong. */
    double smoothing() {
        double last = settings().labels().smoothing();
        Score first = state.standing().first();
        double error = task.plant().termination().tracker() == null ? Double.NaN : first.valueError() / first.size();
        double widest = Math.min(FIRST_SMOOTHING, Vectors.positiveOr(error, FIRST_SMOOTHING));
        return last == 0 ? 0 : Math.max(last, widest * Math.pow(NARROWING, iteration()));
    }
}
