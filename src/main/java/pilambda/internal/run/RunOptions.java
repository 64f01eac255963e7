package pilambda.internal.run;

import ai.djl.nn.Block;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.model.Model;

/**
 * How to run a configuration.
 *
 * @param seed null for 0, or when resuming for the checkpoint's
 * @param time by when everything must be saved
 * @param block makes the user's own network
 */
public record RunOptions(
        @Nullable Long seed,
        int threads,
        String device,
        TimeBudget time,
        Existing existing,
        @Nullable Model warmStart,
        @Nullable Supplier<Block> block) {
    /** What to do about an earlier run in the directory. */
    public enum Existing {
        REFUSE,
        OVERWRITE,
        RESUME
    }
}
