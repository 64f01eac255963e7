package pilambda.internal.evaluation;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.rollout.Outcome;

/**
 * A controller's mean cost over the starts at which that is finite, for when it is not finite at all of them.
 *
 * <p>LQR's mean is shown beside it only if LQR has a finite cost at the very same starts. Otherwise the two could be
 * compared only on the starts that both laws handle. Those are the easy ones, on which the worse law may well seem the
 * better.
 *
 * @param cost with the user's sign
 * @param share of the starts at which the controller's cost is finite
 * @param lqrCost NaN unless LQR's cost is finite at the same starts
 * @param lqrShare NaN if there is no LQR
 */
public record FiniteMean(double cost, double share, double lqrCost, double lqrShare) {
    /** Null if it adds nothing to the plain means: neither law loses a start, or the controller loses them all. */
    public static @Nullable FiniteMean of(List<Outcome> own, List<Outcome> lqr, int sign) {
        double share = Outcome.share(own, one -> !one.isLost());
        double lqrShare = Outcome.share(lqr, one -> !one.isLost());
        if (!(share > 0 && (share < 1 || lqrShare < 1))) {
            return null;
        }
        boolean same = !lqr.isEmpty()
                && IntStream.range(0, own.size())
                        .allMatch(k -> own.get(k).isLost() == lqr.get(k).isLost());
        return new FiniteMean(sign * mean(own), share, same ? sign * mean(lqr) : Double.NaN, lqrShare);
    }

    private static double mean(List<Outcome> outcomes) {
        return Vectors.mean(outcomes.stream().mapToDouble(Outcome::cost).toArray());
    }

    /** Such as "612 over 99.5% of the starts (LQR's is finite at 6%)". */
    public String describe(int digits) {
        String own = Words.number(cost, digits) + " over " + (share == 1 ? "all" : Words.percent(share) + " of")
                + " the starts";
        if (Double.isNaN(lqrShare)) {
            return own;
        }
        return own
                + (Double.isNaN(lqrCost)
                        ? " (LQR's is finite at " + Words.percent(lqrShare) + ")"
                        : " (LQR: " + Words.number(lqrCost, digits) + " over the same)");
    }

    /** What to say after another mean that takes in only this share of the starts, since the others have no finite cost. */
    public static String subset(double share) {
        return share < 1 ? ", over the " + Words.percent(share) + " of the starts with a finite total" : "";
    }
}
