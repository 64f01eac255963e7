package pilambda.internal.compare;

import java.io.Serializable;
import java.util.List;
import pilambda.internal.store.ChecksummedJson;

/**
 * One run of a sweep, in a form that another machine can carry out.
 *
 * @param name its folder under {@code runs}
 * @param values its value for each varied key, as text
 * @param configuration its whole configuration as JSON, with no other file needed
 * @param timeLimit seconds of training; infinite for no limit
 */
public record Trial(String name, List<String> values, long seed, String configuration, String device, double timeLimit)
        implements Serializable {
    /** Changes whenever the result would. */
    String fingerprint() {
        return ChecksummedJson.digest(seed + " " + timeLimit + " " + configuration);
    }
}
