package pilambda;

import pilambda.internal.model.Model;
import pilambda.internal.model.Verdict;

/** What training concluded. Figures are from starts that training never used, and are NaN where there is none. */
public final class TrainingVerdict {
    /** What the model is good for. */
    public enum Status {
        /** As good as training could make it, and no worse than LQR or the starting policy. */
        OK,
        /** No fit beat LQR or the starting policy, so the model holds that. */
        FALLBACK,
        /** The best so far of a run that was stopped, and can be resumed. */
        UNFINISHED,
        /** Not a usable controller. */
        FAILED
    }

    /** Why the run ended. */
    public enum Stop {
        CONVERGED,
        ITERATIONS,
        TIME_LIMIT,
        INTERRUPTED,
        DIVERGED
    }

    private final Verdict verdict;
    private final String headline;

    TrainingVerdict(Model model) {
        verdict = model.verdict();
        headline = verdict.headline(model.analysed());
    }

    public Status status() {
        return switch (verdict.status()) {
            case OK -> Status.OK;
            case FALLBACK -> Status.FALLBACK;
            case UNFINISHED -> Status.UNFINISHED;
            case FAILED -> Status.FAILED;
        };
    }

    public Stop stop() {
        return switch (verdict.stop()) {
            case CONVERGED, GAP -> Stop.CONVERGED;
            case ITERATIONS -> Stop.ITERATIONS;
            case TIME_LIMIT -> Stop.TIME_LIMIT;
            case INTERRUPTED -> Stop.INTERRUPTED;
            case DIVERGED -> Stop.DIVERGED;
        };
    }

    /** Whether there is nothing to warn of, such as a start that is not stabilised, or a cost more than 2% above the optimum. */
    public boolean isGood() {
        return verdict.isGood();
    }

    /** The mean closed-loop cost, or reward. */
    public double cost() {
        return verdict.cost();
    }

    /** The same under LQR. */
    public double lqrCost() {
        return verdict.lqrCost();
    }

    /** The mean cost above the optimum, or reward below it, as a share. It is not measured under noise. */
    public double gap() {
        Verdict.Basis basis = verdict.basis();
        return basis == null || basis.optimality() == null
                ? Double.NaN
                : basis.optimality().gap();
    }

    /** The verdict in words, with what to do next. The wording may change. */
    @Override
    public String toString() {
        return (headline + ". " + verdict.remark()).strip();
    }
}
