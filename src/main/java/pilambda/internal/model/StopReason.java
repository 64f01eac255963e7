package pilambda.internal.model;

/** Why a run ended. */
public enum StopReason {
    CONVERGED("progress stopped"),
    GAP("it came within the gap that was asked for"),
    ITERATIONS("it reached its number of iterations"),
    TIME_LIMIT("it reached the time limit"),
    INTERRUPTED("it was interrupted"),
    DIVERGED("it diverged");

    private final String reason;

    StopReason(String reason) {
        this.reason = reason;
    }

    public String reason() {
        return reason;
    }
}
