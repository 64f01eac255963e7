package pilambda.internal.training;

import org.jspecify.annotations.Nullable;
import pilambda.internal.model.StopReason;

/** Follows a run. */
public interface Listener {
    /** Called before training, with anything that the user should know by then. */
    default void warned(String warning) {}

    /** Called once the device is known, with its name and why it was chosen. */
    default void deviceChosen(String device) {}

    /** Called as each stage of the run after the analysis begins, with what it does, such as "training". */
    default void began(String stage) {}

    /** Called on the training thread, after the starting policy has been judged and after every iteration. */
    void iterated(TrainingState state);

    /** Polled often, from any thread. Null lets the run go on. */
    default @Nullable StopReason interruption() {
        return null;
    }
}
