package pilambda.internal.cli;

import picocli.CommandLine.Option;
import pilambda.internal.numerics.Workers;

/** How many threads a command uses. */
final class ThreadsOption {
    @Option(names = "--threads", paramLabel = "N", description = "Threads to use. Default: one for each core.")
    private int threads = Runtime.getRuntime().availableProcessors();

    int count() {
        return Workers.checked(threads);
    }
}
