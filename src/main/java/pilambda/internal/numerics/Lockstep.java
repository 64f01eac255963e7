package pilambda.internal.numerics;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Advances several steppers together, so that one batched evaluation serves them all in each round. */
public final class Lockstep {
    /** Rounds between looks at whether the run should stop: often enough to stop within milliseconds. */
    private static final int CHECK_ROUNDS = 64;

    private Lockstep() {}

    /** Runs the steppers to their ends. The action fills in the rate of each that is still running. */
    public static <L extends OdeStepper> void run(List<L> steppers, Workers workers, Consumer<List<L>> rates) {
        List<L> active = new ArrayList<>(steppers);
        for (int round = 0; !active.isEmpty(); round++) {
            if (round % CHECK_ROUNDS == 0) {
                workers.checkCancelled();
            }
            rates.accept(active);
            for (int k = active.size() - 1; k >= 0; k--) {
                active.get(k).advance();
                if (!active.get(k).isRunning()) {
                    active.remove(k);
                }
            }
        }
    }
}
