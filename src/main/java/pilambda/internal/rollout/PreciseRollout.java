package pilambda.internal.rollout;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.numerics.Accuracy;
import pilambda.internal.policy.Policy;

/**
 * Integrates the plain cost of a closed loop with real error control. An explicit method of order 5 and an implicit one
 * are tried in the order that suits the problem. If both stall, the training integrator gets to the end, and the result
 * is marked.
 *
 * @param tolerance the relative error of a step
 */
public record PreciseRollout(Rollout rollout, double tolerance) {

    /** Reduces a trajectory to the result that the caller wants. It is told whether every step met the tolerance. */
    @FunctionalInterface
    public interface Summary<T> {
        T of(Trajectory path, boolean precise);
    }

    public Policy policy() {
        return rollout.policy();
    }

    /** The summary of each start's trajectory. The arguments are those of a {@link Span}. */
    public <T> List<T> follow(double[][] starts, double duration, double radius, Span.Kind kind, Summary<T> summary) {
        Map<Integer, T> results = new TreeMap<>();
        for (Accuracy accuracy : Span.attempts(policy().analysed(), tolerance)) {
            int[] open = IntStream.range(0, starts.length)
                    .filter(k -> !results.containsKey(k))
                    .toArray();
            if (open.length == 0) {
                break;
            }
            List<Optional<T>> found = rollout.follow(
                    Arrays.stream(open).mapToObj(k -> starts[k]).toArray(double[][]::new),
                    new Span(duration, radius, accuracy, kind),
                    path -> path.end() == Trajectory.End.STALLED
                            ? Optional.empty()
                            : Optional.of(summary.of(path, accuracy.strict())));
            IntStream.range(0, open.length)
                    .forEach(k -> found.get(k).ifPresent(result -> results.put(open[k], result)));
        }
        return List.copyOf(results.values());
    }
}
