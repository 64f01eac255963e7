package pilambda.internal.training;

import ai.djl.nn.Block;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.controller.Architecture;
import pilambda.internal.problem.Plant;

/**
 * What to train.
 *
 * @param block makes the user's own block; null for a built-in architecture
 * @param warmStart an earlier model to take the first policy from
 */
public record Job(
        Plant plant,
        Architecture architecture,
        Settings settings,
        long seed,
        @Nullable Supplier<Block> block,
        @Nullable Iterate warmStart) {
    /** A generator for one purpose in one iteration. With these, a resumed run needs no saved generator state. */
    SplittableRandom random(String purpose, int iteration) {
        return new SplittableRandom(new SplittableRandom(seed).nextLong()
                ^ new SplittableRandom(((long) purpose.hashCode() << 32) + iteration).nextLong());
    }

    public boolean usesRiccati() {
        return settings.riccati() && settings.initialPolicy() == null;
    }
}
