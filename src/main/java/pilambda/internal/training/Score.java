package pilambda.internal.training;

import java.util.Arrays;
import java.util.List;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.model.Iteration;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.survey.Boundaries;

/**
 * How a policy does in closed loop on the validation starts, which no fit has seen.
 *
 * @param cost the mean cost, a failed start counting as far worse than any other
 * @param stabilised the share of starts that kept the constraints and reached a goal, or stayed finite where there is none
 * @param failed the share of starts that blew up or drifted off
 * @param valueError the mean absolute difference between predicted and actual cost
 * @param size a typical cost, to measure the others against
 */
public record Score(double cost, double stabilised, double failed, double valueError, double size) {
    /** The score of a fit that was not judged. */
    static final Score NONE = new Score(Double.NaN, Double.NaN, Double.NaN, Double.NaN, Double.NaN);

    /** What a failed start costs, in value units: enough that one in a hundred outweighs any gain on the others. */
    static final double FAILURE = 100;

    /** A broken constraint costs up to this many value units, in proportion up to a breach of the given share of its scale. */
    private static final double BREACH = 10;

    private static final double GRAVE = 0.03;

    /** Small, so that the value error only breaks ties between equally cheap policies. */
    static final double VALUE_ERROR_WEIGHT = 0.2;

    /** A merit above another by this share of the costs' spread is clearly worse, and not noise. */
    private static final double CLEARLY = 0.1;

    /** What the merit charges for the value error, and for starts that are not stabilised. */
    record Prices(double valueError, double unsettled) {
        /** Under noise, an estimate of the cost is about as uncertain as the value is wrong, so that counts in full. */
        static Prices of(AnalysedProblem analysed) {
            return new Prices(
                    analysed.problem().hasNoise() ? 1 : VALUE_ERROR_WEIGHT,
                    analysed.shouldSettle() || !analysed.termination().hasGoal() ? analysed.valueUnit() : 0);
        }
    }

    /** Also true of a score that does not exist. */
    boolean isClearlyWorse(Score other, Prices prices) {
        return !(merit(prices) <= other.merit(prices) + CLEARLY * other.size);
    }

    /** Whether it is clearly worse, and in its cost alone too. */
    boolean isClearlyDearer(Score other, Prices prices) {
        return isClearlyWorse(other, prices) && cost > other.cost + CLEARLY * other.size;
    }

    public boolean exists() {
        return !Double.isNaN(cost);
    }

    /** @param unit a typical cost that is the same for every policy of the run
     * @param mustArrive whether a start that is still on its way is merely late, and has not failed
     */
    static Score of(List<Outcome> all, double unit, boolean mustArrive) {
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

    /** What the safeguard minimises. */
    double merit(Prices prices) {
        return cost + prices.valueError() * valueError + (1 - stabilised) * prices.unsettled();
    }

    Iteration.Figures figures(double residual) {
        return new Iteration.Figures(residual, cost, stabilised, valueError);
    }
}
