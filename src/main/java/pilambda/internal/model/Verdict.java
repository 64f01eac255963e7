package pilambda.internal.model;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Conventions;
import pilambda.internal.evaluation.Figures;
import pilambda.internal.evaluation.FiniteMean;
import pilambda.internal.evaluation.GapEstimate;
import pilambda.internal.evaluation.Residual;
import pilambda.internal.evaluation.Success;
import pilambda.internal.input.Words;
import pilambda.internal.store.Stored;

/**
 * How a run ended. Costs are means over starts that training never used, with the user's sign; a figure is NaN if there
 * is none.
 *
 * @param remark what went wrong and which setting to change; empty if nothing did
 * @param basis what the figures rest on; format 1 has none
 */
public record Verdict(
        Status status,
        StopReason stop,
        String remark,
        double residual,
        double cost,
        double stabilised,
        double lqrCost,
        double lqrStabilised,
        @Stored.Omissible @Nullable Basis basis) {
    /** A value that misses the cost by more than this share is not that of the policy, so iteration has not converged. */
    private static final double DOUBTFUL = 0.25;

    /** A controller within this share of the optimum is good. */
    private static final double NEAR = 0.02;

    /** It takes this many starts to show that. With fewer, the gap must be smaller in proportion, and the value must not be far off. */
    private static final int ENOUGH = 8;

    /** What the model is good for. */
    public enum Status {
        /** As good as training could make it, and no worse than LQR or the starting policy. */
        OK,
        /** No fit beat LQR or the starting policy, so the model is that. */
        FALLBACK,
        /** The best so far of a run that has not ended. */
        UNFINISHED,
        /** Not a usable controller. */
        FAILED
    }

    /**
     * What the figures rest on.
     *
     * @param seconds of training, an iteration that was cut short included
     * @param imprecise the share of starts whose cost, under either law, could not be integrated to its tolerance
     * @param undefined the share of points at which the residual is not finite
     * @param valueError the mean absolute error of the predicted value, over the mean absolute cost
     *
     * @param finite null unless a law loses starts
     * @param keeping null without constraints
     * @param reached the share of starts that meet {@code until}; null without that
     * @param errors null without noise
     * @param optimality null for a run that failed or was interrupted
     */
    public record Basis(
            double seconds,
            int starts,
            double imprecise,
            double undefined,
            double valueError,

            @Stored.Omissible @Nullable FiniteMean finite,
            @Stored.Omissible @Nullable Keeping keeping,
            @Stored.Omissible @Nullable Double reached,
            @Stored.Omissible @Nullable Errors errors,
            @Stored.Omissible @Nullable Optimality optimality) {
        /** Whether the value is far off, and the optimal trajectories do not settle how good the law is. */
        public boolean isDoubtful() {
            return valueError > DOUBTFUL && !isNear() && !isFar();
        }

        public boolean isNear() {
            if (optimality != null && optimality.error() != null) {
                // The estimate is of second order in the value's error, so it holds only if that is small.
                return optimality.gap() + optimality.doubt() <= NEAR && valueError <= DOUBTFUL;
            }
            return optimality != null
                    && (optimality.starts() >= ENOUGH
                            ? optimality.gap() <= NEAR
                            : optimality.gap() <= NEAR * optimality.starts() / ENOUGH && valueError <= DOUBTFUL);
        }

        public boolean isFar() {
            return optimality != null && optimality.gap() > Math.max(NEAR, optimality.doubt());
        }

        /** The gap from the problem's own start, or NaN if that is not known. */
        double gapFromStart() {
            GapEstimate.Excess own = optimality == null ? null : optimality.fromStart();
            return own == null || own.optimum() == 0
                    ? Double.NaN
                    : (own.cost() - own.optimum()) / Math.abs(own.optimum());
        }

        boolean isFarFromStart() {
            return gapFromStart() > NEAR;
        }

        public Basis with(Optimality measured) {
            return new Basis(
                    seconds, starts, imprecise, undefined, valueError, finite, keeping, reached, errors, measured);
        }
    }

    /**
     * The cost above the optimum. See {@link GapEstimate}.
     *
     * @param gap NaN if no optimal trajectory was found in the time
     * @param fromStart null unless the problem has a start of its own
     * @param error the standard error of an estimate under noise; null without noise
     */
    public record Optimality(
            double gap,
            int starts,
            @Stored.Omissible GapEstimate.@Nullable Excess worst,
            @Stored.Omissible GapEstimate.@Nullable Excess fromStart,
            @Stored.Omissible @Nullable Double error) {
        /** Under noise, the gap is taken to be uncertain by two standard errors. */
        double doubt() {
            return error == null ? 0 : 2 * error;
        }
    }

    /**
     * How the constraints were kept.
     *
     * @param feasible the share of the starts that can keep them, which all other figures are for
     * @param violation the largest excess from those
     */
    public record Keeping(double feasible, double violation, double lqrViolation) {}

    /** The standard errors of the two costs. */
    public record Errors(double cost, double lqrCost) {}

    public static Verdict unfinished() {
        return new Verdict(
                Status.UNFINISHED,
                StopReason.INTERRUPTED,
                "",
                Double.NaN,
                Double.NaN,
                Double.NaN,
                Double.NaN,
                Double.NaN,
                null);
    }

    /** Whether there is nothing to warn of. */
    public boolean isGood() {
        boolean usable = status == Status.OK || (status == Status.FALLBACK && basis != null && basis.isNear());
        return usable
                && settlesEnough()
                && (basis == null || !(basis.isDoubtful() || basis.isFar() || basis.isFarFromStart()));
    }

    /** With a discount the optimum itself may stop short of its goal. So a law that is near it, at a finite cost, need not settle. */
    private boolean settlesEnough() {
        return !(stabilised < 1) || (basis != null && basis.isNear() && Double.isFinite(cost));
    }

    /** The status with every fault, so that a mild one never hides a grave one. */
    public String headline(AnalysedProblem analysed) {
        List<String> faults = new ArrayList<>();
        if (basis != null && basis.isDoubtful()) {
            faults.add("it may be far from optimal");
        } else if (basis != null && basis.optimality() != null && !basis.isNear() && !basis.isFar()) {
            faults.add((analysed.problem().hasNoise()
                            ? "its gap is too uncertain"
                            : "too few optimal trajectories were found")
                    + " to show that it is near the optimum");
        }
        if (basis != null && basis.optimality() != null && basis.isFar()) {
            faults.add("its " + analysed.problem().objective() + " is "
                    + Words.percent(basis.optimality().gap()) + " " + side(analysed));
        }
        if (basis != null && basis.isFarFromStart() && !basis.isFar()) {
            faults.add("from its own start the " + analysed.problem().objective() + " is "
                    + Words.percent(basis.gapFromStart()) + " " + side(analysed));
        }
        if (!settlesEnough()) {
            String fault = stabilised == 0 ? "no start " : "not every start ";
            faults.add(fault + Success.of(analysed).verb());
        }
        String all = String.join(", and ", faults);
        return switch (status) {
            case OK -> "Trained" + (faults.isEmpty() ? "" : ", but " + all);
            case FALLBACK ->
                isGood()
                        ? "Trained"
                        : "No better than the starting policy or LQR, so the model holds that"
                                + (faults.isEmpty() ? "" : "; " + all);
            case UNFINISHED -> "Training has not finished";
            case FAILED -> "No usable controller";
        };
    }

    /** The figures in words, each under its name. */
    public Map<String, String> facts(AnalysedProblem analysed, Iteration last) {
        Map<String, String> facts = new LinkedHashMap<>();
        String objective = analysed.problem().objective();
        GapEstimate.Excess first = basis == null || basis.optimality() == null
                ? null
                : basis.optimality().fromStart();
        if (first != null) {
            facts.put("from the start", first.costs(analysed.problem()));
        }
        facts.put("residual", new Residual(residual, basis == null ? 0 : basis.undefined()).describe());
        facts.put(
                "closed-loop " + objective,
                beside(cost, lqrCost, basis == null ? null : basis.errors())
                        + Figures.caveat(basis == null ? 0 : basis.imprecise()));
        FiniteMean finite = basis == null ? null : basis.finite();
        if (finite != null) {
            facts.put("where finite", finite.describe(6));
        }
        if (basis != null && basis.optimality() != null) {
            addOptimality(basis.optimality(), analysed, FiniteMean.subset(finite == null ? 1 : finite.share()), facts);
        }
        facts.put(
                Success.of(analysed).heading(),
                Words.percent(stabilised)
                        + (Double.isNaN(lqrStabilised) ? "" : " (LQR: " + Words.percent(lqrStabilised) + ")")
                        + (basis == null ? "" : " of " + basis.starts()));
        if (basis != null && basis.reached() != null && !analysed.termination().mustArrive()) {
            facts.put("starts that arrive", Words.percent(basis.reached()));
        }
        Keeping keeping = basis == null ? null : basis.keeping();
        if (keeping != null) {
            facts.put("feasible starts", Figures.feasibleShare(keeping.feasible()));
        }
        if (keeping != null && analysed.problem().hasLimits()) {
            facts.put(
                    "largest violation",
                    Words.number(keeping.violation(), 2)
                            + (keeping.violation() > 0 && status != Status.FAILED ? ", within the tolerance" : "")
                            + (Double.isNaN(keeping.lqrViolation())
                                    ? ""
                                    : " (LQR: " + Words.number(keeping.lqrViolation(), 2) + ")"));
        }
        if (basis != null) {
            facts.put(
                    "value error",
                    Words.percent(basis.valueError())
                            + FiniteMean.subset(finite == null ? 1 : finite.share())
                            + (basis.errors() == null ? "" : ", the error of the paths drawn included"));
        }
        facts.putAll(Conventions.of(analysed));
        facts.put(
                "stopped",
                "after " + Words.count(last.number(), "iteration") + " and "
                        + Words.number(basis == null ? last.seconds() : basis.seconds(), 3) + " s, because "
                        + stop.reason());
        return facts;
    }

    private static String side(AnalysedProblem analysed) {
        return (analysed.problem().sign() > 0 ? "above" : "below") + " the optimum";
    }

    private static void addOptimality(
            Optimality optimality, AnalysedProblem analysed, String subset, Map<String, String> facts) {
        GapEstimate.Excess worst = optimality.worst();
        facts.put(
                "above the optimum",
                optimality.error() != null
                        ? GapEstimate.describeNoisy(optimality.gap(), optimality.error(), optimality.starts())
                        : worst == null
                                ? "not measured, as no optimal trajectory was found in the time; evaluate tries for longer"
                                : Words.percent(optimality.gap()) + subset + ", from the optimal trajectories of "
                                        + Words.count(optimality.starts(), "start"));
        if (worst != null) {
            facts.put("furthest from optimal", worst.describe(analysed.problem()));
        }
    }

    private static String beside(double own, double lqr, @Nullable Errors errors) {
        return Figures.within(own, errors == null ? 0 : errors.cost(), 6) + " (LQR: "
                + (Double.isNaN(lqr) ? "none exists" : Figures.within(lqr, errors == null ? 0 : errors.lqrCost(), 6))
                + ")";
    }
}
