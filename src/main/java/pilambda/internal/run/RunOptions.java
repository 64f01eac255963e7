package pilambda.internal.run;

import org.jspecify.annotations.Nullable;
import pilambda.internal.model.Model;
import pilambda.internal.network.UserCode;

/**
 * How to run a configuration.
 *
 * @param seed null for 0, or when resuming for the checkpoint's
 * @param time by when everything must be saved
 * @param gap the cost above the optimum at which to stop, as a share; 0 to go on while that pays
 *
 */
public record RunOptions(
        @Nullable Long seed,
        int threads,
        String device,
        TimeBudget time,
        double gap,
        Existing existing,
        @Nullable Model warmStart,
        UserCode code) {
    /** What to do about an earlier run in the directory. */
    public enum Existing {
        REFUSE,
        OVERWRITE,
        RESUME
    }
}
