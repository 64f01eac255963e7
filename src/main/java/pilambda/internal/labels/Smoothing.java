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
 * Smooths the switch of a bang-bang control, which has no derivative for the labels to follow. The control gets the
 * penalty ½·softness·(u − u*)², under which it saturates once its switching function ∂H/∂u is a given share of typical.
 * A policy with no such control is returned as it is.
 */
public final class Smoothing {
    /** Enough points for a quantile that need only be right within a factor. */
    private static final int PILOTS = 48;

    private static final int MOST_LABELS = 256;

    /** A little above the median, since many points lie near the switching surface. */
    private static final double TYPICAL = 0.6;

    private Smoothing() {}

    /** Sized by the policy's own gradients at typical starts. */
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

    /** Sized by the labels, but at least by typical starts: labels crowd on a singular arc, where ∂H/∂u is 0. */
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
