package pilambda.internal.numerics;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import pilambda.internal.input.InputException;

/** A fixed set of threads. Work is cut into the same pieces however many there are, so results do not depend on them. */
public final class Workers implements AutoCloseable {
    private static final int MOST_THREADS = 4096;

    private final int threads;
    private final ExecutorService pool;
    private volatile BooleanSupplier stop = () -> false;

    public Workers(int threads) {
        this.threads = checked(threads);
        this.pool = Executors.newCachedThreadPool(task -> {
            Thread thread = new Thread(task, "pilambda-worker");
            thread.setDaemon(true);
            return thread;
        });
    }

    public static int checked(int threads) {
        if (threads < 1 || threads > MOST_THREADS) {
            throw new InputException("the number of threads must be between 1 and " + MOST_THREADS);
        }
        return threads;
    }

    /** From now on, work ends with a {@link CancellationException} once the condition holds. */
    public void cancelWhen(BooleanSupplier condition) {
        stop = condition;
    }

    public boolean isCancelled() {
        return stop.getAsBoolean();
    }

    public void checkCancelled() {
        if (isCancelled()) {
            throw new CancellationException();
        }
    }

    /** Does pieces 0 to count − 1. Each thread that takes part first asks for a worker of its own. */
    public void forEach(int count, Supplier<IntConsumer> workers) {
        AtomicInteger next = new AtomicInteger();
        Runnable share = () -> {
            try {
                IntConsumer worker = workers.get();
                for (int piece = next.getAndIncrement(); piece < count; piece = next.getAndIncrement()) {
                    worker.accept(piece);
                }
            } finally {
                next.set(count);
            }
        };
        List<CompletableFuture<?>> helpers = new ArrayList<>();
        for (int k = 1; k < Math.min(threads, count); k++) {
            helpers.add(CompletableFuture.runAsync(share, pool));
        }
        CompletableFuture<?> all = CompletableFuture.allOf(helpers.toArray(CompletableFuture<?>[]::new));
        try {
            share.run();
        } finally {
            all.exceptionally(unused -> null).join();
        }
        await(all);
    }

    /** Starts a task beside the caller, or with a single thread does it now. */
    public <T> CompletableFuture<T> start(Supplier<T> task) {
        return CompletableFuture.supplyAsync(task, threads > 1 ? pool : Runnable::run);
    }

    /** The task's result, or the exception that it threw. */
    public static <T> T await(CompletableFuture<T> task) {
        try {
            return task.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    @Override
    public void close() {
        pool.shutdown();
    }

    /** One result for each index from 0 to count − 1, in that order. */
    public <T> List<T> map(int count, IntFunction<T> work) {
        Map<Integer, T> results = new ConcurrentHashMap<>();
        forEach(count, () -> k -> results.put(k, work.apply(k)));
        return IntStream.range(0, count)
                .mapToObj(k -> requireNonNull(results.get(k)))
                .toList();
    }
}
