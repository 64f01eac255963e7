package pilambda.internal.evaluation;

import java.util.Arrays;
import java.util.List;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.survey.Boundaries;

/**
 * How a policy does in closed loop from some starts, in the few numbers that a {@link Comparison} needs.
 *
 * @param cost the mean cost, a failed start counting as far worse than any other
 * @param stabilised the share of starts that kept the constraints and reached a goal, or stayed finite where there is none
 * @param failed the share of starts that blew up or drifted off
 * @param valueError the mean absolute difference between predicted and actual cost
 * @param size a typical cost, to measure the others against
 */
public record Score(double cost, double stabilised, double failed, double valueError, double size) {
    /** The score of a fit that was not judged. */
    public static final Score NONE = new Score(Double.NaN, Double.NaN, Double.NaN, Double.NaN, Double.NaN);

    /** What a failed start costs, in value units: enough that one in a hundred outweighs any gain on the others. */
    public static final double FAILURE = 100;

    /** A broken constraint costs up to this many value units, in proportion up to a breach of the given share of its scale. */
    private static final double BREACH = 10;

    private static final double GRAVE = 0.03;

    public boolean exists() {
        return !Double.isNaN(cost);
    }

    /** @param unit a typical cost that is the same for every policy of the run
     * @param mustArrive whether a start that is still on its way is merely late, and has not failed
     */
    public static Score of(List<Outcome> all, double unit, boolean mustArrive) {
        // A start that drifts off without end has failed, however large a sum its simulation happened to reach.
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
        double size = Vectors.positiveOr(
                Vectors.mean(Arrays.stream(finite)
                        .map(value -> Math.abs(value - median))
                        .toArray()),
                unit);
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
