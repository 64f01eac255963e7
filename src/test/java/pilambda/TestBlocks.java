package pilambda;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.nn.Activation;
import ai.djl.nn.Block;
import ai.djl.nn.Blocks;
import ai.djl.nn.LambdaBlock;
import ai.djl.nn.ParallelBlock;
import ai.djl.nn.SequentialBlock;
import ai.djl.nn.core.Linear;
import ai.djl.nn.norm.BatchNorm;
import ai.djl.nn.norm.Dropout;
import ai.djl.nn.norm.LayerNorm;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Blocks as users write them. */
public final class TestBlocks {
    private TestBlocks() {}

    public static Linear linear(int units) {
        return Linear.builder().setUnits(units).build();
    }

    /** A layer of six units, a function of it, and a layer to one output. */
    public static Block around(Block middle) {
        return new SequentialBlock()
                .add(linear(6))
                .add(middle)
                .add(Blocks.batchFlattenBlock())
                .add(linear(1));
    }

    public static Block around(UnaryOperator<NDArray> middle) {
        return around(LambdaBlock.singleton(middle::apply));
    }

    /** LayerNorm, a residual branch, and lambdas with sin, concat and slices. */
    public static final class Waves implements Supplier<Block> {
        @Override
        public Block get() {
            Block branch = new SequentialBlock()
                    .add(LayerNorm.builder().build())
                    .add(linear(6))
                    .add(Activation.geluBlock());
            return new SequentialBlock()
                    .add(linear(6))
                    .addSingleton(
                            h -> h.get(":, :3").sin().concat(h.get(":, 3:").tanh(), 1))
                    .add(new ParallelBlock(
                            both -> new NDList(
                                    both.get(0).head().add(both.get(1).head())),
                            List.of(Blocks.identityBlock(), branch)))
                    .add(linear(1));
        }
    }

    /** Its first layer is random and frozen, and it has layers that differ between training and inference. */
    public static final class Frozen implements Supplier<Block> {
        @Override
        public Block get() {
            Block features = linear(12);
            features.setInitializer(new ai.djl.training.initializer.NormalInitializer(1), parameter -> true);
            features.freezeParameters(true);
            return new SequentialBlock()
                    .add(features)
                    .add(Activation.tanhBlock())
                    .add(Dropout.builder().build())
                    .add(BatchNorm.builder().build())
                    .add(linear(1));
        }
    }

    /** It uses an operation that no graph has. */
    public static final class Gamma implements Supplier<Block> {
        @Override
        public Block get() {
            return around(h -> h.tanh().add(2).gammaln());
        }
    }

    /** Its output has two columns. */
    public static final class Wide implements Supplier<Block> {
        @Override
        public Block get() {
            return linear(2);
        }
    }

    /** It takes a mean over the batch. */
    public static final class Mixing implements Supplier<Block> {
        @Override
        public Block get() {
            return around(h -> h.sub(h.mean(new int[] {0})));
        }
    }

    /** It draws noise. */
    public static final class Noisy implements Supplier<Block> {
        @Override
        public Block get() {
            return around(h -> h.add(h.getManager().randomNormal(h.getShape())));
        }
    }

    /** It hides part of its gradient from autograd. */
    public static final class Detached implements Supplier<Block> {
        @Override
        public Block get() {
            return around(h -> h.tanh().add(h.sin().stopGradient()));
        }
    }

    /** It supplies no block. */
    public static final class Text implements Supplier<String> {
        @Override
        public String get() {
            return "block";
        }
    }
}
