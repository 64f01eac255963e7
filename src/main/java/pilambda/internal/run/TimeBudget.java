package pilambda.internal.run;

/** Shares out the time that a run has: first training, then the verdict, then the report. Thread-safe. */
public final class TimeBudget {
    /** The seconds that are kept at the very end for saving. */
    private static final double SAVING = 0.15;

    /** The seconds that are kept before that for drawing the report. */
    private static final double REPORT = 0.35;

    /**
     * Measuring the verdict is about as much work as this many iterations. So training stops that long before the
     * verdict must end, going by the latest iteration.
     */
    private static final double VERDICT_ITERATIONS = 3;

    /**
     * At most this share of the time limit is kept for the verdict, so that slow iterations do not take most of the
     * time away from training.
     */
    private static final double VERDICT_SHARE = 0.12;

    /**
     * This share of the time limit is kept in addition to {@link #REPORT}, for a report that takes longer than usual.
     */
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
