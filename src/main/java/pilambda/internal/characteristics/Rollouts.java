package pilambda.internal.characteristics;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import pilambda.internal.numerics.Accuracy;
import pilambda.internal.numerics.Tableau;
import pilambda.internal.problem.Plant;

/**
 * Integrates the plain cost of a closed loop with real error control. An explicit method of order 5 and an implicit one
 * are tried in the order that suits the problem. If both stall, the training integrator gets to the end, and the result
 * is marked.
 *
 * @param tolerance the relative error of a step
 */
public record Rollouts(Policy policy, double tolerance, Workers workers) {
    /** The tolerance of every figure that is reported. */
    public static final double TOLERANCE = 1e-7;

    /** The tolerance of the last resort. */
    private static final double LENIENT = 1e-4;

    /** What to make of a trajectory, given whether every step met the tolerance. */
    @FunctionalInterface
    public interface Summary<T> {
        T of(Trajectory path, boolean precise);
    }

    /** The ways to integrate, each of which is tried if the one before stalls. */
    public static List<Accuracy> attempts(Plant plant, double tolerance) {
        Accuracy explicit =
                new Accuracy(Tableau.PRECISE, tolerance, plant.analysis().stepTime(), true);
        Accuracy implicit =
                new Accuracy(Tableau.STIFF, tolerance, plant.analysis().stepTime(), true);
        Accuracy lenient = Span.lenient(plant, LENIENT);
        return plant.analysis().isStiff() ? List.of(implicit, explicit, lenient) : List.of(explicit, implicit, lenient);
    }

    /** The summary of each start's trajectory. The arguments are those of a {@link Span}. */
    public <T> List<T> follow(double[][] starts, double duration, double radius, Span.Kind kind, Summary<T> summary) {
        Map<Integer, T> results = new TreeMap<>();
        for (Accuracy accuracy : attempts(policy.plant(), tolerance)) {
            int[] open = IntStream.range(0, starts.length)
                    .filter(k -> !results.containsKey(k))
                    .toArray();
            if (open.length == 0) {
                break;
            }
            List<Optional<T>> found = new Characteristics(policy, workers)
                    .follow(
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
