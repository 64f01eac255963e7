package pilambda.internal.value;

import java.util.List;
import java.util.Optional;

/**
 * A network's blocks as graphs, or why there are none.
 *
 * @param blocks one for each {@link NetworkForm.Role}; none if a block cannot be traced
 * @param obstacle what stands in the way, as a clause such as "it uses the operation 'fft'"; empty if nothing does
 */
public record Trace(List<BlockGraph> blocks, String obstacle) {
    public static Trace of(List<BlockGraph> blocks) {
        return new Trace(blocks, "");
    }

    public static Trace blockedBy(String obstacle) {
        return new Trace(List.of(), obstacle);
    }

    public boolean isComplete() {
        return !blocks.isEmpty();
    }

    /** What a user should know before training such a block. */
    public Optional<String> warning() {
        return isComplete()
                ? Optional.empty()
                : Optional.of("The network's block has no graph, because " + obstacle
                        + ". It will train more slowly, need PyTorch and its class to run, and have no export.");
    }
}
