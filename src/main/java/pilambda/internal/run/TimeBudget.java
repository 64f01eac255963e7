package pilambda.internal.run;

/** Shares out the time that a run has: first training, then the verdict, then the report. Thread-safe. */
public final class TimeBudget {
    /** Seconds for saving, and for drawing the report. */
    private static final double SAVING = 0.15;

    private static final double REPORT = 0.35;

    /** The verdict is about as much work as this many iterations, but gets at most the given share of the limit. */
    private static final double VERDICT_ITERATIONS = 3;

    private static final double VERDICT_SHARE = 0.12;

    /** The share of the limit that the verdict leaves for a report that takes longer than usual. */
    private static final double REPORT_SHARE = 0.02;

    private final long began;
    private final double limit;
    private volatile double verdict;

    /**
     * A budget.
     *
     * @param began on the clock of {@code System.nanoTime()}
     * @param limit in seconds, and infinite for none
     */
    public TimeBudget(long began, double limit) {
        this.began = began;
        this.limit = limit;
        verdict = VERDICT_SHARE * limit;
    }

    private boolean isWithin(double seconds) {
        return Double.isFinite(limit) && limit - (System.nanoTime() - began) / 1e9 < seconds;
    }

    /** Tells how long the last iteration took. */
    public void iterated(double seconds) {
        verdict = Math.min(VERDICT_SHARE * limit, VERDICT_ITERATIONS * seconds);
    }

    public boolean endsTraining() {
        return isWithin(SAVING + REPORT + REPORT_SHARE * limit + verdict);
    }

    public boolean endsVerdict() {
        return isWithin(SAVING + REPORT + REPORT_SHARE * limit);
    }

    boolean endsReport() {
        return isWithin(SAVING);
    }
}
