package pilambda.internal.fitting;

import java.util.Map;
import pilambda.internal.network.Script;
import pilambda.internal.network.ValueBlock;

/** Adam (Kingma and Ba, 2015), with its usual decay factors. DJL's own hides its state from a checkpoint. */
final class Adam extends MomentDescent {
    /** β₁, the decay factor of the gradient's running mean. */
    private static final double FIRST = 0.9;

    /** β₂, the decay factor of the running mean of its square. */
    private static final double SECOND = 0.999;

    Adam(ValueBlock block) {
        super(block, Script.named("adam", Map.of("FIRST", FIRST, "SECOND", SECOND)), FIRST, SECOND);
        allocate(block.size());
        allocate(block.size());
    }
}
