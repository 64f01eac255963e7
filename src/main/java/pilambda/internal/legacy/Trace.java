package pilambda.internal.legacy;

import java.util.List;

/**
 * A network's blocks as graphs, or why there are none.
 *
 * @param blocks one for each {@link Network.Role}; none if a block cannot be traced
 * @param obstacle what stands in the way, as a clause such as "it uses the operation 'fft'"; empty if nothing does
 */
record Trace(List<BlockGraph> blocks, String obstacle) {
    public static Trace of(List<BlockGraph> blocks) {
        return new Trace(blocks, "");
    }

    public static Trace blockedBy(String obstacle) {
        return new Trace(List.of(), obstacle);
    }

    public boolean isComplete() {
        return !blocks.isEmpty();
    }
}
