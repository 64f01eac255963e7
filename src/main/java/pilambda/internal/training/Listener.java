package pilambda.internal.training;

import org.jspecify.annotations.Nullable;

/** Follows a run, on the training thread. */
public interface Listener {
    /** Called once the device is known. */
    default void deviceChosen(String device) {}

    /** Tells how long one judging in closed loop took, which is a measure of what the end of the run will take. */
    default void judged(double seconds) {}

    /** Called after the starting policy has been judged, and after every iteration. */
    void iterated(State state);

    /** Polled often, from any thread. Null lets the run go on. */
    default @Nullable Stop interruption() {
        return null;
    }
}
