package pilambda.internal.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import pilambda.internal.input.InputException;

/** Which rows of a trajectory are printed, and where it is drawn. */
final class RowOptions {
    /** About one for each pixel across a plot. */
    private static final int STEPS = 500;

    private static final int MOST_STEPS = 1_000_000;

    @Option(
            names = "--duration",
            paramLabel = "T",
            description = "Default: until the state settles or arrives, or to the horizon.")
    private @Nullable Double duration;

    @Option(names = "--steps", paramLabel = "N", description = "Intervals between the printed rows. Default: 500.")
    private int steps = STEPS;

    @Option(names = "--plot", paramLabel = "FILE", description = "Also draw the run as a PNG file.")
    private @Nullable Path plot;

    void check() {
        if (duration != null && !(duration > 0 && Double.isFinite(duration))) {
            throw new InputException("--duration", "must be a positive number");
        }
        if (steps < 1 || steps > MOST_STEPS) {
            throw new InputException("--steps", "must be between 1 and " + MOST_STEPS);
        }
    }

    @Nullable
    Double duration() {
        return duration;
    }

    int steps() {
        return steps;
    }

    /** A plot stays smooth however few rows are printed. */
    int plottedSteps() {
        return Math.max(steps, STEPS);
    }

    @Nullable
    Path plot() {
        return plot;
    }
}
