package example;

import ai.djl.ndarray.NDList;
import ai.djl.nn.Activation;
import ai.djl.nn.Block;
import ai.djl.nn.Blocks;
import ai.djl.nn.ParallelBlock;
import ai.djl.nn.SequentialBlock;
import ai.djl.nn.core.Linear;
import ai.djl.nn.norm.LayerNorm;
import java.util.List;
import java.util.function.Supplier;

/** A value network of one's own: half sines and half tanh, and then a residual branch with LayerNorm. */
public final class WaveNetwork implements Supplier<Block> {
    private static final int WIDTH = 48;

    @Override
    public Block get() {
        Block branch = new SequentialBlock()
                .add(LayerNorm.builder().build())
                .add(linear(WIDTH))
                .add(Activation.tanhBlock())
                .add(linear(WIDTH))
                .add(Activation.tanhBlock());
        return new SequentialBlock()
                .add(linear(WIDTH))
                .addSingleton(h -> h.get(":, :{}", WIDTH / 2)
                        .sin()
                        .concat(h.get(":, {}:", WIDTH / 2).tanh(), 1))
                .add(new ParallelBlock(WaveNetwork::sum, List.of(Blocks.identityBlock(), branch)))
                .add(linear(1));
    }

    private static Block linear(int units) {
        return Linear.builder().setUnits(units).build();
    }

    private static NDList sum(List<NDList> branches) {
        return new NDList(branches.get(0).head().add(branches.get(1).head()));
    }
}
