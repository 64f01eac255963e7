package pilambda.internal.training;

import pilambda.internal.config.Settings;
import pilambda.internal.evaluation.Score;
import pilambda.internal.integration.Span;
import pilambda.internal.labels.Labelling;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.value.Normalisation;

/** How far and how finely one iteration follows its trajectories, and where it takes labels. */
record LabellingSchedule(TrainingTask task, TrainingState state) {
    /** Labels are kept out to this multiple of the network's scale, beyond which its units are saturated. */
    static final double REACH = 4;

    /**
     * A label depends on what happens a time t later with the weight exp(−(ρ + β)t). Each trajectory is followed beyond
     * its last label until that weight has fallen by this factor. A small factor is enough when a trusted value
     * estimate supplies the rest.
     */
    private static final double ESTIMATED_TAIL = 20;

    /**
     * The same factor when there is no trusted estimate. The part that is cut off must then be negligible by itself.
     */
    private static final double UNKNOWN_TAIL = 1e4;

    /**
     * Under noise, labels are taken for at most this many
     * {@link pilambda.internal.analysis.TimeScales#time time scales}, and a path is followed for as long again. In that
     * time it forgets its start, so what comes later adds about the same to every label.
     */
    private static final double MIXING = 3;

    /**
     * A trajectory ends within this squared distance of a goal, typical starts being at 1, if the value estimate is
     * trusted and is built on the Riccati value. That is about 5% of a typical offset, where the Riccati value is
     * accurate.
     */
    private static final double ANCHORED_RADIUS = 3e-3;

    /**
     * The same radius in all other cases. The estimate near the goal may then be wrong, so next to no cost must be left
     * there.
     */
    private static final double PLAIN_RADIUS = 1e-7;

    /**
     * Labels need only be somewhat more accurate than the network. So the integrator's tolerance is this share of the
     * best fit's relative value error, kept between {@link #TIGHT} and {@link #LOOSE}.
     */
    private static final double LABEL_ERROR = 0.1;

    /**
     * The tightest tolerance. The integrator carries only corrections to the network, so the labels' error goes on
     * shrinking with the network's. It is also the tolerance when there is no trusted estimate.
     */
    private static final double TIGHT = 1e-3;

    /** The loosest tolerance, so that trajectories stay about right even while the fit is poor. */
    private static final double LOOSE = 1e-2;

    /**
     * Takes the place of {@link #TIGHT} as the lower limit if the law switches. A label's error across a switch does
     * not shrink with the network's.
     */
    private static final double SWITCHING = 1e-4;

    /**
     * The arc length between labels is SPACING·√n in the network's scaled coordinates, for a point of n components. The
     * distances between random starts grow as √n too.
     */
    private static final double SPACING = 0.07;

    /**
     * The cap on that arc length, which applies from nine components on. Without it, a trajectory among many states
     * would give hardly any labels.
     */
    private static final double WIDEST_SPACING = 0.2;

    /**
     * A reach that the user sets is multiplied by this, so that rounding does not drop a label that lies exactly on its
     * edge.
     */
    private static final double EDGE = 1 + 1e-9;

    /** A trajectory that must arrive is given up at this share of the cost at which a score gives it up. It would otherwise be waited for in vain. */
    private static final double PATIENCE = 0.25;

    Labelling labelling(Normalisation normalisation) {
        Settings.Labelling labels = task.settings().labels();
        PenaltySchedule penalties = new PenaltySchedule(task, state);
        double damping = state.convergence().damping();
        double fadingTime = Math.log(trustsEstimate() ? ESTIMATED_TAIL : UNKNOWN_TAIL)
                / (task.problem().discount() + damping);
        double duration = task.analysed().times().duration();
        double mixing =
                task.problem().hasNoise() ? MIXING * task.analysed().times().time() : duration;
        double head = task.analysed().termination().hasFixedHorizon()
                ? duration
                : Math.min(Math.min(fadingTime, mixing), duration);
        double radius = trustsEstimate() && task.settings().start().riccati() ? ANCHORED_RADIUS : PLAIN_RADIUS;
        return new Labelling(
                labels.rule(),
                damping,
                penalties.weight(),
                Span.rough(task.analysed(), 2 * head, radius, labels.tolerance().orElse(tolerance()))
                        .below((task.analysed().termination().mustArrive() ? PATIENCE : 1)
                                * Extremal.hopeless(state.carryover().extremals())),
                head,
                Math.min(WIDEST_SPACING, SPACING * Math.sqrt(task.problem().pointSize())),
                labels.reach().isPresent()
                        ? Normalisation.of(
                                task.problem(), task.analysed().units().state())
                        : normalisation,
                labels.reach().isPresent() ? labels.reach().getAsDouble() * EDGE : REACH,
                damping == 0 && task.uses(Mechanism.LABEL_SCALING));
    }

    /**
     * Whether the value estimate may stand for the cost beyond the end of a trajectory. There must be one, from a fit
     * or from the starting policy, and the safeguard must be on to check it.
     */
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
