package pilambda.internal.training;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Everything that the next iteration depends on, and so all that a checkpoint holds.
 *
 * @param current the latest fit, or the initial weights
 * @param started whether {@code current} is the policy; if not, the starting policy still is
 * @param best the fit to hand back, with its score; null until there is one
 * @param first the starting policy's score
 * @param remembered the last fit's labels, newest first, some of which the next one may use again
 * @param ends where the last trajectories were left, for some of the next ones to go on from
 */
public record State(
        Iterate current,
        boolean started,
        @Nullable Best best,
        Score first,
        Course course,
        double[] softness,
        double[][] ends,
        List<double[]> remembered,
        double[] optimizer,
        List<Iteration> history) {
    /** A fit and how it did. */
    public record Best(Iterate iterate, Score score) {}

    public int iteration() {
        return history.size() - 1;
    }
}
