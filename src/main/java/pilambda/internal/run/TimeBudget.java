package pilambda.internal.run;

import java.util.function.IntPredicate;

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

    /** The share of the time limit that is kept for the optimal trajectories, if there are any. */
    private static final double GAP_SHARE = 0.05;

    /** The same where there are so many states that a single one takes seconds. */
    private static final double LARGE_GAP_SHARE = 0.15;

    /** They take at most this share of the time of training, or else these seconds, in which the optimiser's code is compiled and warms up. */
    private static final double GAP_OF_TRAINING = 0.1;

    private static final double GAP_SECONDS = 2;

    /** Fewer than so many say next to nothing, so until those are found they may take up to this share. */
    private static final int FEWEST = 4;

    private static final double MOST_OF_TRAINING = 0.3;

    private final long began;
    private final double limit;
    private volatile double verdict;
    private volatile double gap;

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
        return isWithin(SAVING + REPORT + REPORT_SHARE * limit + gap + verdict);
    }

    public boolean endsVerdict() {
        return isWithin(SAVING + REPORT + REPORT_SHARE * limit + gap);
    }

    /** Keeps time after the verdict's starts for their optimal trajectories. */
    void keepForGap(boolean large) {
        gap = (large ? LARGE_GAP_SHARE : GAP_SHARE) * limit;
    }

    /** Says when the time for the optimal trajectories is up, given how many are found. It begins now, after a training of so many seconds. */
    IntPredicate forGap(double trained) {
        long from = System.nanoTime();
        return found -> (System.nanoTime() - from) / 1e9
                        > Math.max(GAP_SECONDS, (found < FEWEST ? MOST_OF_TRAINING : GAP_OF_TRAINING) * trained)
                || isWithin(SAVING + REPORT + REPORT_SHARE * limit);
    }

    boolean endsReport() {
        return isWithin(SAVING);
    }
}
