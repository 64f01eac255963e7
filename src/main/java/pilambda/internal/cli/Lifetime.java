package pilambda.internal.cli;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** When the command began, and whether it has been asked to stop. */
final class Lifetime implements AutoCloseable {
    private static final int SAVING_SECONDS = 60;
    private static volatile boolean ownProcess;

    private final CountDownLatch done = new CountDownLatch(1);
    private final Thread hook = new Thread(this::awaitSaving, "pilambda-interrupt");
    private volatile boolean interrupted;

    /** Until this is closed, Ctrl-C only raises {@link #isInterrupted()}, and the JVM waits for the work to be saved. */
    Lifetime() {
        Runtime.getRuntime().addShutdownHook(hook);
    }

    static void markProcess() {
        ownProcess = true;
    }

    /** The start of the process on the clock of {@code System.nanoTime()}, or now if the command is run from other code. */
    static long start() {
        return System.nanoTime()
                - (!ownProcess
                        ? 0
                        : TimeUnit.MILLISECONDS.toNanos(java.lang.management.ManagementFactory.getRuntimeMXBean()
                                .getUptime()));
    }

    boolean isInterrupted() {
        return interrupted;
    }

    private void awaitSaving() {
        interrupted = true;
        try {
            done.await(SAVING_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        done.countDown();
        if (!interrupted) {
            Runtime.getRuntime().removeShutdownHook(hook);
        }
    }
}
