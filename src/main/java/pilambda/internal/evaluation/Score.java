package pilambda.internal.evaluation;

import java.util.List;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.survey.Boundaries;

/**
 * How a policy does in closed loop from some starts, in the few numbers that a {@link Comparison} needs.
 *
 * @param cost the mean cost, a failed start counting as far worse than any other
 * @param stabilised the share of starts that kept the constraints and reached a goal, or stayed finite where there is
 *     none
 * @param failed the share of starts that blew up or ran away
 * @param valueError the mean absolute difference between predicted and actual cost
 * @param size the spread of the costs, which is their mean absolute deviation from the median. Differences between
 *     scores are measured against it.
 */
public record Score(double cost, double stabilised, double failed, double valueError, double size) {
    /** The score of a fit that was not judged. */
    public static final Score NONE = new Score(Double.NaN, Double.NaN, Double.NaN, Double.NaN, Double.NaN);

    /**
     * A failed start is charged at least this many
     * {@link pilambda.internal.analysis.AnalysedProblem#valueUnit value units} above the median cost. One failure in a
     * hundred starts then adds a whole value unit to the mean, which outweighs any likely gain on the others.
     */
    public static final double FAILURE = 100;

    /**
     * A start that breaks a constraint is charged up to this many value units: more than a short cut is likely to save,
     * but less than a failure. The charge is BREACH·min(1, e/GRAVE), where e is the breach beyond the tolerance.
     */
    private static final double BREACH = 10;

    /**
     * The breach, as a share of the constraint's scale, at which that charge is full. Below it the charge is
     * proportional, so that a fit which breaks a constraint by less scores better.
     */
    private static final double GRAVE = 0.03;

    public boolean exists() {
        return !Double.isNaN(cost);
    }

    /**
     * The score of a policy, from its outcomes.
     *
     * @param unit a typical cost that is the same for every policy of the run
     * @param mustArrive whether the problem has a target that must be reached. If so, a start that is still on its way
     *     is charged like a failure, but does not count toward {@code failed}.
     */
    public static Score of(List<Outcome> all, double unit, boolean mustArrive) {
        // A start that runs away slowly has a finite sum only because its simulation ended. So one that costs far
        // more than every stabilised start counts as failed.
        double ceiling = FAILURE * unit
                + all.stream()
                        .filter(Outcome::stabilised)
                        .mapToDouble(Outcome::cost)
                        .max()
                        .orElse(Vectors.median(
                                all.stream().mapToDouble(Outcome::predicted).toArray()));
        List<Outcome> outcomes = all.stream()
                .map(one -> one.cost() > ceiling
                        ? Outcome.estimated(one.start(), Double.POSITIVE_INFINITY, one.predicted(), false)
                        : one)
                .toList();
        double[] finite = outcomes.stream()
                .mapToDouble(Outcome::cost)
                .filter(Double::isFinite)
                .toArray();
        double median = finite.length == 0 ? 0 : Vectors.median(finite);
        double cost = outcomes.stream()
                .mapToDouble(outcome -> Double.isFinite(outcome.cost())
                        ? outcome.cost()
                        : Math.max(
                                median + FAILURE * unit,
                                Vectors.positiveOr(Vectors.quantile(finite, 1) - median, 0) + median))
                .average()
                .orElseThrow();
        double error = Vectors.mean(outcomes.stream()
                .mapToDouble(outcome -> Math.abs(outcome.cost() - outcome.predicted()))
                .toArray());
        double size = Vectors.positiveOr(Vectors.spread(finite), unit);
        double breaches = all.stream()
                .mapToDouble(one ->
                        Math.min(1, Math.max(0, one.diagnostics().violation().breach() - Boundaries.TOLERANCE) / GRAVE))
                .average()
                .orElseThrow();
        double late = mustArrive ? Outcome.share(all, Outcome::isLate) : 0;
        return new Score(
                cost + BREACH * unit * breaches,
                Outcome.share(outcomes, one -> one.stabilised() && one.keepsConstraints()),
                Math.max(0, 1 - (double) finite.length / outcomes.size() - late),
                Double.isNaN(error) ? unit : error,
                size);
    }

    /** The score of a controller that is to be handed back. A start that breaks a constraint counts as failed, whatever it costs. */
    static Score ofResult(List<Outcome> measured, double unit) {
        return of(
                measured.stream()
                        .map(one -> one.keepsConstraints()
                                ? one
                                : Outcome.estimated(one.start(), Double.POSITIVE_INFINITY, one.predicted(), false))
                        .toList(),
                unit,
                false);
    }
}
