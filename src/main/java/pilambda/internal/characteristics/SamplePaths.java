package pilambda.internal.characteristics;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import pilambda.internal.numerics.Vectors;

/**
 * The characteristics of a problem with noise. A path's noise depends only on its start, its place among the starts and the
 * scenario's seed. So two policies from the same starts meet the same noise, on any number of threads.
 */
public record SamplePaths(Policy policy, Workers workers) {
    /** The refinement for training, whose error vanishes with the residual, and the one for every figure that is reported. */
    public static final int ROUGH = 1;

    public static final int FINE = 3;

    /**
     * A quick estimate of the cost from one start.
     *
     * @param cost NaN if the path failed
     */
    public record Estimate(double cost, Trajectory.End end) {}

    private record Labelled(PathAdjoint.Result result, double[] end, Trajectory.End reason) {}

    private long seed(double[] start, int place) {
        long seed = new SplittableRandom(policy.loop().scenario().seed()).nextLong() + place;
        for (double component : start) {
            seed = new SplittableRandom(seed).nextLong() ^ Double.doubleToLongBits(component + 0.0);
        }
        return new SplittableRandom(seed).nextLong();
    }

    private <T> List<T> each(int count, Supplier<IntFunction<T>> work) {
        List<List<T>> results = new ArrayList<>(Collections.nCopies(count, List.of()));
        workers.forEach(count, () -> {
            IntFunction<T> own = work.get();
            return k -> {
                workers.checkCancelled();
                results.set(k, List.of(own.apply(k)));
            };
        });
        return results.stream().flatMap(List::stream).toList();
    }

    /** What {@code summary} makes of a path from each start. */
    public <T> List<T> follow(double[][] starts, Span span, int refinement, Function<SamplePath, T> summary) {
        return each(starts.length, () -> {
            PathStepper stepper = new PathStepper(policy, span, refinement);
            return k -> summary.apply(stepper.draw(starts[k], seed(starts[k], k)));
        });
    }

    /** Each start's value label. */
    public List<Estimate> estimate(double[][] starts, Span span) {
        List<Labelled> all = each(starts.length, () -> {
            PathStepper stepper = new PathStepper(policy, span, ROUGH);
            PathAdjoint adjoint = new PathAdjoint(policy, stepper);
            return k -> {
                SamplePath path = stepper.draw(starts[k], seed(starts[k], k));
                boolean failed = path.trajectory().end() == Trajectory.End.FAILED;
                return new Labelled(
                        failed
                                ? new PathAdjoint.Result(List.of(), List.of(), Double.NaN)
                                : adjoint.value(path, seed(starts[k], k)),
                        new double[0],
                        path.trajectory().end());
            };
        });
        addTails(all);
        return all.stream()
                .map(one -> new Estimate(
                        one.result().rows().stream()
                                .mapToDouble(row -> row[row.length - 1])
                                .findFirst()
                                .orElse(Double.NaN),
                        one.reason()))
                .toList();
    }

    Labels label(double[][] starts, Labelling how) {
        List<Labelled> all = each(starts.length, () -> {
            PathStepper stepper = new PathStepper(policy, how.span(), ROUGH);
            PathAdjoint adjoint = new PathAdjoint(policy, stepper);
            return k -> label(stepper, adjoint, starts[k], seed(starts[k], k), how);
        });
        addTails(all);
        return new Labels(
                all.stream()
                        .flatMap(one -> one.result().rows().stream())
                        .filter(row -> how.keeps(policy.problem(), row))
                        .toList(),
                all.stream().map(Labelled::end).toArray(double[][]::new),
                (int) all.stream()
                        .filter(one -> one.reason() == Trajectory.End.FAILED)
                        .count());
    }

    private Labelled label(PathStepper stepper, PathAdjoint adjoint, double[] start, long seed, Labelling how) {
        SamplePath path = stepper.draw(start, seed);
        Trajectory trajectory = path.trajectory();
        how.trim(policy.problem(), trajectory);
        int[] nodes = how.nodes(trajectory);
        return new Labelled(adjoint.label(path, seed, nodes, how), how.end(trajectory, start.length), trajectory.end());
    }

    /**
     * Beyond a cut the residual goes on, and under a small discount that is most of the value's error. Its long-run mean is
     * much the same from any start, so all paths share one estimate of it.
     */
    private void addTails(List<Labelled> all) {
        double tail = Vectors.median(
                        all.stream().mapToDouble(one -> one.result().lasting()).toArray())
                / policy.problem().discount();
        for (Labelled one : Double.isFinite(tail) ? all : List.<Labelled>of()) {
            List<double[]> rows = one.result().rows();
            IntStream.range(0, rows.size())
                    .forEach(k -> rows.get(k)[rows.get(k).length - 1] +=
                            tail * one.result().remaining().get(k));
        }
    }
}
