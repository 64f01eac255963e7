package pilambda;

import pilambda.internal.input.Words;
import pilambda.internal.model.Iteration;

/** Where a run stands after a policy iteration. */
public final class TrainingProgress {
    private final Iteration line;
    private final int sign;

    TrainingProgress(Iteration line, int sign) {
        this.line = line;
        this.sign = sign;
    }

    /** The number of the iteration. The starting policy has 0. */
    public int iteration() {
        return line.number();
    }

    /** The mean absolute HJB residual. */
    public double residual() {
        return line.figures().residual();
    }

    /** A quick estimate of the mean closed-loop cost, or reward. It is NaN if this fit was not judged. */
    public double cost() {
        return sign * line.figures().cost();
    }

    /** Whether this fit is the best so far. */
    public boolean isBest() {
        return line.kept();
    }

    @Override
    public String toString() {
        return "iteration " + iteration() + ": residual " + Words.number(residual()) + ", "
                + (sign < 0 ? "reward " : "cost ") + Words.number(cost(), 7);
    }
}
