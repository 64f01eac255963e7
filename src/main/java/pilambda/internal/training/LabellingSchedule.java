package pilambda.internal.training;

import pilambda.internal.config.Settings;
import pilambda.internal.evaluation.Score;
import pilambda.internal.integration.Span;
import pilambda.internal.labels.Labelling;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.value.Normalisation;

/**
 * How far and how finely one iteration follows its trajectories, and where it takes labels.
 *
 * @param routes whether {@link Mechanism#ROUTE_SAMPLING} acts in this iteration
 */
record LabellingSchedule(TrainingTask task, TrainingState state, boolean routes) {
    /** Labels are kept out to this multiple of the network's scale, beyond which its units are saturated. */
    static final double REACH = 4;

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

    /** Keeps a label that lies on the edge of the reach but for rounding. */
    private static final double EDGE = 1 + 1e-9;

    /** Routes part near the starts and merge later, where labels repeat each other. So each arc between labels is 10% longer than the last. */
    private static final double WIDENING = 1.1;

    Labelling labelling(Normalisation normalisation) {
        Settings.Labelling labels = task.settings().labels();
        PenaltySchedule penalties = new PenaltySchedule(task, state);
        double damping = state.convergence().damping();
        double look = Math.log(trustsEstimate() ? ESTIMATED_TAIL : UNKNOWN_TAIL)
                / (task.problem().discount() + damping);
        double duration = task.analysed().times().duration();
        double mixing =
                task.problem().hasNoise() ? MIXING * task.analysed().times().time() : duration;
        double head =
                task.analysed().termination().hasFixedHorizon() ? duration : Math.min(Math.min(look, mixing), duration);
        double radius = trustsEstimate() && task.settings().start().riccati() ? ANCHORED_RADIUS : PLAIN_RADIUS;
        return new Labelling(
                labels.rule(),
                damping,
                penalties.weights(),
                Span.rough(
                        task.analysed(),
                        Math.max(2 * head, penalties.waiting()),
                        radius,
                        labels.tolerance().orElse(tolerance())),
                head,
                Math.min(WIDEST_SPACING, SPACING * Math.sqrt(task.problem().pointSize())),
                routes ? WIDENING : 1,
                labels.reach().isPresent()
                        ? Normalisation.of(
                                task.problem(), task.analysed().units().state())
                        : normalisation,
                labels.reach().isPresent() ? labels.reach().getAsDouble() * EDGE : REACH,
                damping == 0 && task.uses(Mechanism.LABEL_SCALING));
    }

    /** Whether there is a judged value estimate to take the rest of a cut trajectory from. */
    private boolean trustsEstimate() {
        return (state.current().isPolicy() || InitialPolicy.hasEstimate(task))
                && task.settings().loop().safeguard();
    }

    private double tolerance() {
        Score score = state.standing().latest();
        return trustsEstimate()
                ? Math.max(
                        task.analysed().structure().jumps() ? SWITCHING : TIGHT,
                        Math.min(LOOSE, LABEL_ERROR * (score.valueError() / score.size())))
                : TIGHT;
    }
}
