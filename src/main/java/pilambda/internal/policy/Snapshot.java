package pilambda.internal.policy;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.value.SecondOrder;
import pilambda.internal.value.ValueFunction;

/**
 * What a policy gives at one point: Φ̂, λ̂, the control, the flow g and the running cost l. Values and costs have the
 * internal sign, which means that a reward is negated, so that lower is always better.
 */
public record Snapshot(double value, double[] gradient, double[] control, double[] flow, double cost) {
    /**
     * A thread takes at least this many points at a time, so that handing out the work costs little beside doing it.
     */
    private static final int LEAST_BATCH = 64;

    /** The HJB residual g·λ̂ + l − ρΦ̂. Under noise, the caller must add Itô's term ½ tr(σσᵀ∇²Φ̂). */
    public double residual(double discount) {
        return Vectors.dot(flow, gradient) + cost - discount * value;
    }

    public static List<Snapshot> of(Policy policy, double[][] points, Workers workers) {
        int size = Math.max(LEAST_BATCH, policy.value().batchSize());
        Snapshot[] results = new Snapshot[points.length];
        workers.forEach((points.length + size - 1) / size, () -> {
            Function<double[][], List<Snapshot>> taker = taker(policy);
            return piece -> {
                workers.checkCancelled();
                List<Snapshot> batch = taker.apply(
                        Arrays.copyOfRange(points, piece * size, Math.min(points.length, (piece + 1) * size)));
                System.arraycopy(batch.toArray(Snapshot[]::new), 0, results, piece * size, batch.size());
            };
        });
        return List.of(results);
    }

    /** A function from points to their snapshots, for one thread. */
    public static Function<double[][], List<Snapshot>> taker(Policy policy) {
        ValueFunction.Evaluator evaluator = SecondOrder.of(policy.loop().model().problem(), policy.value());
        Program.Caller loop = policy.loop().forward().caller();
        return points -> {
            double[] values = new double[points.length];
            double[][] gradients =
                    new double[points.length][policy.loop().model().problem().costateSize()];
            evaluator.evaluate(points.length, points, values, gradients);
            return IntStream.range(0, points.length)
                    .mapToObj(k -> {
                        double[][] out = loop.call(points[k], gradients[k], policy.softness());
                        return new Snapshot(values[k], gradients[k], out[2], out[0], out[1][0]);
                    })
                    .toList();
        };
    }
}
