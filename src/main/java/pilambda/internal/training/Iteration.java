package pilambda.internal.training;

import java.util.List;

/**
 * A line of a run's history. Iteration 0 is the starting policy.
 *
 * @param cost the mean closed-loop cost on the validation starts, with the internal sign; NaN if it was not judged
 * @param kept whether this became the model to hand back
 */
public record Iteration(
        int number,
        double seconds,
        int points,
        double loss,
        double residual,
        double cost,
        double stabilised,
        double valueError,
        double damping,
        boolean kept) {
    public static final List<String> COLUMNS = List.of(
            "iteration",
            "seconds",
            "points",
            "loss",
            "residual",
            "cost",
            "stabilised",
            "value_error",
            "damping",
            "kept");

    public double[] toArray() {
        return new double[] {
            number, seconds, points, loss, residual, cost, stabilised, valueError, damping, kept ? 1 : 0
        };
    }

    public static Iteration of(double[] row) {
        return new Iteration(
                (int) row[0], row[1], (int) row[2], row[3], row[4], row[5], row[6], row[7], row[8], row[9] > 0);
    }
}
