package pilambda.internal.integration;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;

/**
 * The characteristics of a problem with noise. A path's noise depends only on its start, its place among the starts and the
 * scenario's seed. So two policies from the same starts meet the same noise, on any number of threads.
 */
public record SamplePaths(Policy policy, Workers workers) {
    /**
     * The refinement for training. A refinement of r halves the steps r times. Long steps are enough here, because the
     * error that they leave in a label vanishes with the HJB residual.
     */
    public static final int ROUGH = 1;

    /**
     * The refinement for every figure that is reported, whose steps are a quarter of training's. A measurement
     * integrates the whole cost, so its error does not shrink as the network improves.
     */
    public static final int FINE = 3;

    /** The seed of the path from the start at this place in a list. */
    public long seed(double[] start, int place) {
        long seed = new SplittableRandom(policy.loop().scenario().seed()).nextLong() + place;
        for (double component : start) {
            seed = new SplittableRandom(seed).nextLong() ^ Double.doubleToLongBits(component + 0.0);
        }
        return new SplittableRandom(seed).nextLong();
    }

    /**
     * Computes one result for each index from 0 to count − 1, in parallel, and returns them in that order. Each thread
     * calls {@code work} to get a function with working memory of its own.
     */
    public <T> List<T> each(int count, Supplier<IntFunction<T>> work) {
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

    /** Draws one path from each start, and returns the summary of each. */
    public <T> List<T> follow(double[][] starts, Span span, int refinement, Function<SamplePath, T> summary) {
        return each(starts.length, () -> {
            PathStepper stepper = new PathStepper(policy, span, refinement);
            return k -> summary.apply(stepper.draw(starts[k], seed(starts[k], k)));
        });
    }
}
