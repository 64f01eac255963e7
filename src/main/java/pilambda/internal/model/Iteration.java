package pilambda.internal.model;

import java.util.List;
import pilambda.internal.evaluation.Score;
import pilambda.internal.store.Stored;

/**
 * A line of a run's history. Iteration 0 is the starting policy.
 *
 * @param kept whether this became the model to hand back
 */
public record Iteration(int number, double seconds, Work work, Figures figures, boolean kept) {
    static final List<String> COLUMNS = List.of(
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

    /** How the fit was made: from how many new labels, to what loss, and with what damping. */
    public record Work(int points, double loss, double damping) {}

    /**
     * How the fit did.
     *
     * @param cost the mean closed-loop cost on the validation starts, with the internal sign; NaN if it was not judged
     */
    public record Figures(double residual, double cost, double stabilised, double valueError) {
        public static Figures of(double residual, Score score) {
            return new Figures(residual, score.cost(), score.stabilised(), score.valueError());
        }
    }

    /** The numbers under {@link #COLUMNS}. */
    public double[] toArray() {
        return new double[] {
            number,
            seconds,
            work.points(),
            work.loss(),
            figures.residual(),
            figures.cost(),
            figures.stabilised(),
            figures.valueError(),
            work.damping(),
            kept ? 1 : 0
        };
    }

    public static Iteration of(double[] row) {
        Stored.sized("history", row, COLUMNS.size());
        return new Iteration(
                (int) row[0],
                row[1],
                new Work((int) row[2], row[3], row[8]),
                new Figures(row[4], row[5], row[6], row[7]),
                row[9] > 0);
    }
}
