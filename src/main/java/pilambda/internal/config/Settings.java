package pilambda.internal.config;

import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.labels.Rule;

/**
 * The {@code training} section of a configuration, grouped by the step that each setting steers. All that can be decided
 * before a run is resolved here. What is empty follows the run's progress.
 */
public record Settings(Loop loop, Start start, Labelling labels, Fitting fit) {
    /** How long to iterate, and whether each fit is judged in closed loop. */
    public record Loop(OptionalInt iterations, boolean safeguard) {}

    /**
     * The first policy.
     *
     * @param riccati whether the Riccati solution gives it and shapes the network; never so with a {@code formula}
     */
    public record Start(boolean riccati, @Nullable Expr formula) {}

    /**
     * How labels are made.
     *
     * @param smoothing the final width of a smoothed switch, as a share of the switching function's typical size
     * @param reach labels further out than this multiple of the ranges are dropped
     */
    public record Labelling(
            Rule rule,
            Sampling sampling,
            OptionalInt trajectories,
            OptionalDouble damping,
            double smoothing,
            OptionalDouble tolerance,
            OptionalDouble reach) {}

    /**
     * How the network is fitted.
     *
     * @param doubles whether tensors are float64. Characteristics and the deployed controller always use doubles.
     */
    public record Fitting(
            double mu,
            Weighting loss,
            Method optimizer,
            boolean doubles,
            OptionalInt steps,
            OptionalInt batch,
            OptionalDouble learningRate) {
        public Fitting withMu(double other) {
            return new Fitting(other, loss, optimizer, doubles, steps, batch, learningRate);
        }
    }

    /** The optimiser. */
    public enum Method {
        SOAP,
        ADAM,
        LBFGS
    }

    /** {@code SQUARED} is the paper's loss, in the user's units. */
    public enum Weighting {
        ROBUST,
        SQUARED
    }

    /** {@code UNIFORM} draws anew each iteration, and {@code FIXED} keeps the first draw. */
    public enum Sampling {
        ADAPTIVE,
        UNIFORM,
        FIXED
    }
}
