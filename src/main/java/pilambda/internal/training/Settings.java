package pilambda.internal.training;

import org.jspecify.annotations.Nullable;
import pilambda.internal.characteristics.Rule;
import pilambda.internal.controller.Architecture;
import pilambda.internal.formula.Expr;

/**
 * The {@code training} section of a configuration. A count of 0, or a number that is NaN, is chosen automatically.
 *
 * @param riccati whether the Riccati solution gives the first policy and shapes the network
 * @param smoothing the final width of a smoothed switch, as a share of the switching function's typical size
 * @param reach labels further out than this multiple of the ranges are dropped
 */
public record Settings(
        Rule rule,
        double mu,
        int trajectories,
        int iterations,
        int steps,
        Method optimizer,
        double learningRate,
        int batch,
        Precision precision,
        Weighting loss,
        Sampling sampling,
        boolean safeguard,
        boolean riccati,
        double damping,
        double smoothing,
        double tolerance,
        double reach,
        @Nullable Expr initialPolicy) {
    /** The optimiser. */
    public enum Method {
        AUTO,
        SOAP,
        ADAM,
        LBFGS
    }

    /** The type of the tensors. Characteristics and the deployed controller always use doubles. */
    public enum Precision {
        AUTO,
        FLOAT32,
        FLOAT64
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

    /** A quadratic form is a small convex fit, which L-BFGS solves to the last digit. */
    public Method method(Architecture architecture) {
        return optimizer != Method.AUTO
                ? optimizer
                : architecture.type() == Architecture.Type.QUADRATIC ? Method.LBFGS : Method.SOAP;
    }

    public boolean isDouble(Architecture architecture) {
        return precision == Precision.AUTO ? method(architecture) == Method.LBFGS : precision == Precision.FLOAT64;
    }
}
