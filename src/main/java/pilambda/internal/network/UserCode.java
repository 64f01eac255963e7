package pilambda.internal.network;

import ai.djl.nn.Block;
import ai.djl.training.listener.TrainingListener;
import ai.djl.training.optimizer.Optimizer;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.config.Configuration;
import pilambda.internal.config.UserClass;
import pilambda.internal.input.Node;
import pilambda.internal.value.Architecture;

/**
 * The caller's own parts of a fit.
 *
 * @param block makes the network's block; null if that is built in, or named by the configuration
 * @param optimizer makes the optimiser of each fit; null for the configuration's
 */
public record UserCode(
        @Nullable Supplier<Block> block, @Nullable Supplier<Optimizer> optimizer, List<TrainingListener> listeners) {
    public static final UserCode NONE = new UserCode(null, null, List.of());

    /** What makes a configuration's custom block, or null if it has none. */
    public @Nullable Supplier<Block> blockFor(Configuration configuration) {
        Node section = configuration.source().get("network");
        Architecture architecture = configuration.architecture();
        if (block != null && !architecture.isCustom()) {
            throw section.error("a block was given through the Java API, so the type must be custom");
        }
        if (block == null && architecture.isCustom() && architecture.className().isEmpty()) {
            throw section.error("a custom network needs 'class', the name of a Supplier<Block> on PILAMBDA_CLASSPATH");
        }
        return block == null && architecture.isCustom() ? named(section.get("class")) : block;
    }

    /** The blocks of a class, which supplies them or is one itself. */
    public static Supplier<Block> named(Node name) {
        Supplier<Object> create = () ->
                UserClass.instantiate(name, "implement Supplier<Block>, or be a Block", Supplier.class, Block.class);
        Supplier<?> source = create.get() instanceof Supplier<?> supplier ? supplier : create;
        return () -> {
            if (source.get() instanceof Block made) {
                return made;
            }
            throw name.error("the class must supply an ai.djl.nn.Block");
        };
    }
}
