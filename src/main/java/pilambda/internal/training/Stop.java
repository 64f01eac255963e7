package pilambda.internal.training;

/** Why a run ended. */
public enum Stop {
    CONVERGED("progress stopped"),
    ITERATIONS("it reached its number of iterations"),
    TIME_LIMIT("it reached the time limit"),
    INTERRUPTED("it was interrupted"),
    DIVERGED("it diverged");

    private final String reason;

    Stop(String reason) {
        this.reason = reason;
    }

    public String reason() {
        return reason;
    }
}
