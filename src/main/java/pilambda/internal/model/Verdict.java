package pilambda.internal.model;

import java.util.LinkedHashMap;
import java.util.Map;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Plant;

/**
 * How a run ended. Costs are means over the validation starts, with the user's sign; a figure is NaN if there is none.
 *
 * @param remark what went wrong and which setting to change; empty if nothing did
 */
public record Verdict(
        Status status,
        StopReason stop,
        String remark,
        double residual,
        double cost,
        double stabilised,
        double lqrCost,
        double lqrStabilised) {
    /** What the model is good for. */
    public enum Status {
        /** A trained network, no worse than the starting policy. */
        OK,
        /** No fit beat the starting policy, so the model is that policy. */
        FALLBACK,
        /** The best so far of a run that has not ended. */
        UNFINISHED,
        /** Not a usable controller. */
        FAILED
    }

    public static Verdict unfinished() {
        return new Verdict(
                Status.UNFINISHED,
                StopReason.INTERRUPTED,
                "",
                Double.NaN,
                Double.NaN,
                Double.NaN,
                Double.NaN,
                Double.NaN);
    }

    public String headline() {
        return switch (status) {
            case OK -> stabilised < 1 ? "Trained, but not every start is stabilised" : "Trained";
            case FALLBACK -> "No better than the starting policy, which is what the model holds";
            case UNFINISHED -> "Training has not finished";
            case FAILED -> "No usable controller";
        };
    }

    /** The figures in words, each under its name. */
    public Map<String, String> facts(Plant plant, Iteration last) {
        Map<String, String> facts = new LinkedHashMap<>();
        boolean regulated = !Double.isNaN(lqrCost);
        facts.put("residual", Words.number(residual));
        facts.put(
                "closed-loop " + plant.problem().objective(),
                Words.number(cost, 6) + " (LQR: " + (regulated ? Words.number(lqrCost, 6) : "none exists") + ")");
        facts.put(
                plant.termination().successName(),
                Words.percent(stabilised) + (regulated ? " (LQR: " + Words.percent(lqrStabilised) + ")" : ""));
        facts.put(
                "stopped",
                "after " + Words.count(last.number(), "iteration") + " and " + Words.number(last.seconds(), 3)
                        + " s, because " + stop.reason());
        return facts;
    }
}
