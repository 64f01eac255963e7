package pilambda.internal.characteristics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import pilambda.internal.problem.Vectors;

/** Follows a policy from many starts in parallel, and labels the points on the way. */
public record Characteristics(Policy policy, Workers workers) {
    /**
     * A thread takes new working memory after this many batches. A garbage collection packs all threads' buffers side by
     * side, where they share cache lines.
     */
    private static final int RENEWAL = 4;

    /** Gives what {@code summary} makes of each start's trajectory, so that long ones need not be kept. */
    public <T> List<T> follow(double[][] starts, Span span, Function<Trajectory, T> summary) {
        return inBatches(
                starts,
                (lockstep, batch) ->
                        lockstep.follow(batch, span).stream().map(summary).toList());
    }

    public Labels label(double[][] starts, Labelling how) {
        List<Labels> each = inBatches(starts, (lockstep, batch) -> label(lockstep, batch, how));
        return new Labels(
                each.stream().flatMap(labels -> labels.rows().stream()).toList(),
                each.stream().map(labels -> labels.ends()[0]).toArray(double[][]::new),
                each.stream().mapToInt(Labels::failed).sum());
    }

    private List<Labels> label(Lockstep lockstep, double[][] starts, Labelling how) {
        List<Trajectory> trajectories = lockstep.follow(starts, how.span());
        List<BackwardLane> lanes = new ArrayList<>();
        for (int k = 0; k < starts.length; k++) {
            if (trajectories.get(k).end() == Trajectory.End.FAILED) {
                // The cost of a blow-up is huge and says nothing. Its way out of the ranges shows which way to push.
                trajectories.get(k).keepWhile(point -> how.frame().extent(policy.problem(), point) < 2);
            }
            double phase = new SplittableRandom(Arrays.hashCode(starts[k])).nextDouble();
            lanes.add(new BackwardLane(
                    policy.plant(),
                    trajectories.get(k),
                    how.times(policy.plant(), trajectories.get(k), phase),
                    how.span().tolerance()));
        }
        lockstep.label(lanes, how.rule(), how.damping());
        return IntStream.range(0, starts.length)
                .mapToObj(k -> {
                    Trajectory trajectory = trajectories.get(k);
                    boolean failed = trajectory.end() == Trajectory.End.FAILED;
                    double[] end = new double[failed || trajectory.duration() <= how.head() ? 0 : starts[k].length];
                    if (end.length > 0) {
                        trajectory.interpolate(how.head(), end);
                    }
                    List<double[]> rows = lanes.get(k).rows().stream()
                            .filter(row ->
                                    Vectors.isFinite(row) && how.frame().extent(policy.problem(), row) <= how.reach())
                            .toList();
                    return new Labels(
                            rows, new double[][] {end}, failed || lanes.get(k).hasFailed() ? 1 : 0);
                })
                .toList();
    }

    private <T> List<T> inBatches(double[][] starts, BiFunction<Lockstep, double[][], List<T>> work) {
        int size = policy.value().batchSize();
        int pieces = (starts.length + size - 1) / size;
        List<List<T>> results = new ArrayList<>(Collections.nCopies(pieces, List.of()));
        workers.forEach(pieces, () -> new IntConsumer() {
            private Lockstep lockstep = new Lockstep(policy, workers);
            private int done;

            @Override
            public void accept(int piece) {
                if (++done % RENEWAL == 0) {
                    lockstep = new Lockstep(policy, workers);
                }
                int end = Math.min(starts.length, (piece + 1) * size);
                results.set(piece, work.apply(lockstep, Arrays.copyOfRange(starts, piece * size, end)));
            }
        });
        return results.stream().flatMap(List::stream).toList();
    }
}
