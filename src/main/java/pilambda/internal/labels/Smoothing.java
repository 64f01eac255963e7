package pilambda.internal.labels;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Seeds;

/**
 * Smooths the switch of a bang-bang control, which has no derivative for the labels to follow. H gets the penalty
 * ½·softness·(u − u*)², where u* is the steady control. The control is then the ramp u = u* − s/softness, clipped to
 * its bounds, where s = ∂H/∂u is the switching function.
 *
 * <p>The softness is chosen so that u has moved by its typical size when s is a given share of a typical s. A policy
 * with no such control is returned as it is.
 */
public final class Smoothing {
    /**
     * The number of starts at which the switching function is sampled. Its typical size need only be right within a
     * factor.
     */
    private static final int PILOTS = 48;

    /** The most labels at which it is sampled. More would cost time, and so rough a figure does not need them. */
    private static final int MOST_LABELS = 256;

    /**
     * The quantile of |s| that counts as typical. It is a little above the median, since many points lie near the
     * surface s = 0.
     */
    private static final double TYPICAL = 0.6;

    private Smoothing() {}

    /** Smooths a policy, with the typical switching function taken from its own λ̂ at typical starts. */
    public static Policy of(Policy policy, double share) {
        if (!policy.analysed().structure().jumps()) {
            return policy;
        }
        double[][] points = policy.analysed().sampler().starts(PILOTS, Seeds.PILOTS);
        double[][] gradients = Snapshot.taker(policy).apply(points).stream()
                .map(Snapshot::gradient)
                .toArray(double[][]::new);
        return policy.softened(softness(policy.analysed(), points, gradients, share));
    }

    /**
     * Smooths a policy, with the typical switching function taken from the labels' gradients. The softness is never
     * less than {@link #of(Policy, double)} gives, because labels may crowd on a singular arc, where ∂H/∂u is 0.
     */
    public static Policy of(Policy policy, double share, Labels labels) {
        Policy least = of(policy, share);
        int count = Math.min(labels.count(), MOST_LABELS);
        if (count == 0 || !policy.analysed().structure().jumps()) {
            return least;
        }
        int[] picks = IntStream.range(0, count)
                .map(k -> (int) ((long) k * labels.count() / count))
                .toArray();
        double[] seen = softness(
                policy.analysed(),
                Arrays.stream(picks).mapToObj(labels::point).toArray(double[][]::new),
                Arrays.stream(picks).mapToObj(labels::gradient).toArray(double[][]::new),
                share);
        return policy.softened(Vectors.of(seen.length, j -> Math.max(least.softness()[j], seen[j])));
    }

    private static double[] softness(AnalysedProblem analysed, double[][] points, double[][] gradients, double share) {
        boolean[] flat = analysed.structure().flat();
        Probe probe = new Probe(analysed.problem());
        List<double[]> slopes = IntStream.range(0, points.length)
                .mapToObj(k -> probe.at(points[k], analysed.steadyControl(), gradients[k], 1)
                        .byControl())
                .toList();
        return Vectors.of(flat.length, j -> {
            double size = analysed.units().control()[j];
            double typical = Vectors.quantile(
                    slopes.stream().mapToDouble(slope -> Math.abs(slope[j])).toArray(), TYPICAL);
            return flat[j]
                    ? share * Vectors.positiveOr(typical, analysed.units().cost() / size) / size
                    : 0;
        });
    }
}
