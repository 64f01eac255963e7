package pilambda.internal.cli;

import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Shows a sign of life whenever nothing else has been shown for a while. Thread-safe. */
final class Heartbeat implements AutoCloseable {
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "pilambda-heartbeat");
        thread.setDaemon(true);
        return thread;
    });

    private final Duration silence;
    private final Runnable sign;
    private @Nullable Future<?> next;

    /** @param silence how long nothing is shown before the sign is */
    Heartbeat(Duration silence, Runnable sign) {
        this.silence = silence;
        this.sign = sign;
    }

    /** Begins the silence anew, as something has just been shown. */
    synchronized void shown() {
        if (next != null) {
            next.cancel(false);
        }
        next = timer.isShutdown()
                ? null
                : timer.scheduleWithFixedDelay(sign, silence.toMillis(), silence.toMillis(), TimeUnit.MILLISECONDS);
    }

    @Override
    public synchronized void close() {
        timer.shutdownNow();
    }
}
