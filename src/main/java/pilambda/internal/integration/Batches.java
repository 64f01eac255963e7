package pilambda.internal.integration;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import pilambda.internal.numerics.Workers;

/** Shares starts out among the threads, in batches of the size that suits the value function. */
public final class Batches {
    /**
     * A thread allocates new working memory once in this many batches. A garbage collection packs the buffers of all
     * threads side by side, where they share cache lines and slow each other down. New buffers lie apart again.
     */
    private static final int RENEWAL = 4;

    private Batches() {}

    /**
     * The results for all batches, in the order of the starts.
     *
     * @param work makes a function with working memory of its own, for one thread
     */
    public static <T> List<T> map(
            double[][] starts, int size, Workers workers, Supplier<Function<double[][], List<T>>> work) {
        int pieces = (starts.length + size - 1) / size;
        List<List<T>> results = new ArrayList<>(Collections.nCopies(pieces, List.of()));
        workers.forEach(pieces, () -> new IntConsumer() {
            private Function<double[][], List<T>> own = work.get();
            private int done;

            @Override
            public void accept(int piece) {
                if (++done % RENEWAL == 0) {
                    own = work.get();
                }
                int end = Math.min(starts.length, (piece + 1) * size);
                results.set(piece, own.apply(Arrays.copyOfRange(starts, piece * size, end)));
            }
        });
        return results.stream().flatMap(List::stream).toList();
    }
}
