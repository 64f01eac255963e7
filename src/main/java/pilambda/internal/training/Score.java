package pilambda.internal.training;

import java.util.Arrays;
import java.util.List;
import pilambda.internal.evaluation.Outcome;
import pilambda.internal.problem.Vectors;

/**
 * How a policy does in closed loop on the validation starts, which no fit has seen.
 *
 * @param cost the mean cost, a failed start counting as far worse than any other
 * @param stabilised the share of starts that reached a goal, or stayed finite where there is none
 * @param failed the share of starts that blew up or drifted off
 * @param valueError the mean absolute difference between predicted and actual cost
 * @param size a typical cost, to measure the others against
 */
public record Score(double cost, double stabilised, double failed, double valueError, double size) {
    private static final double FAILURE = 100;

    /** @param unit a typical cost that is the same for every policy of the run */
    static Score of(List<Outcome> all, double unit) {
        // A start that drifts off without end has failed, however large a sum its simulation happened to reach.
        double ceiling = FAILURE * unit
                + all.stream()
                        .filter(Outcome::stabilised)
                        .mapToDouble(Outcome::cost)
                        .max()
                        .orElse(Vectors.quantile(
                                all.stream().mapToDouble(Outcome::predicted).toArray(), 0.5));
        List<Outcome> outcomes = all.stream()
                .map(one -> one.cost() > ceiling
                        ? new Outcome(one.start(), Double.POSITIVE_INFINITY, one.predicted(), false, one.strayed())
                        : one)
                .toList();
        double[] finite = outcomes.stream()
                .mapToDouble(Outcome::cost)
                .filter(Double::isFinite)
                .toArray();
        double median = finite.length == 0 ? 0 : Vectors.quantile(finite, 0.5);
        double cost = outcomes.stream()
                .mapToDouble(outcome -> Double.isFinite(outcome.cost()) ? outcome.cost() : median + FAILURE * unit)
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
        return new Score(
                cost,
                Outcome.share(outcomes, Outcome::stabilised),
                1 - (double) finite.length / outcomes.size(),
                Double.isNaN(error) ? unit : error,
                size);
    }

    /** What the safeguard minimises. The value error breaks ties between equally cheap policies. */
    double merit(double unit) {
        return cost + 0.2 * valueError + (1 - stabilised) * unit;
    }
}
