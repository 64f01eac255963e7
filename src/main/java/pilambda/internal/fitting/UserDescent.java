package pilambda.internal.fitting;

import static java.util.Objects.requireNonNull;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.nn.Parameter;
import ai.djl.pytorch.jni.JniUtils;
import ai.djl.training.optimizer.Optimizer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.network.Script;
import pilambda.internal.network.Torch;
import pilambda.internal.network.ValueBlock;

/**
 * The caller's own DJL optimiser, which is given each parameter in turn as DJL would. Its state is hidden from a
 * checkpoint, so each fit gets a new one, and a resumed run is still exact.
 */
final class UserDescent extends Descent {
    private final ValueBlock block;
    private final List<Parameter> parameters;
    private final Supplier<Optimizer> supplier;
    private @Nullable Optimizer current;

    UserDescent(ValueBlock block, Supplier<Optimizer> supplier) {
        this.block = block;
        this.supplier = supplier;
        parameters = block.trainedParameters();
    }

    @Override
    void begin(Budget budget, NDManager fit) {
        current = supplier.get();
    }

    @Override
    public void update(String id, NDArray weights, NDArray gradient) {
        Optimizer optimizer = requireNonNull(current, "the supplier gave no optimiser");
        NDManager scope = gradient.getManager();
        NDList moved = new NDList();
        Set<Parameter> done = new HashSet<>();
        JniUtils.setGradMode(false);
        try {
            long offset = 0;
            for (int k = 0; k < parameters.size(); k++) {
                NDArray array = block.trained().get(k);
                // A parameter that layers share is listed for each of them.
                if (done.add(parameters.get(k))) {
                    optimizer.update(
                            parameters.get(k).getId(),
                            array,
                            Torch.part(gradient, offset, array.size(), scope).reshape(array.getShape()));
                }
                moved.add(Script.listed(array).reshape(-1));
                offset += array.size();
            }
            moved.attach(scope);
            Torch.copy(NDArrays.concat(moved), weights);
        } finally {
            Torch.prepareThread();
        }
    }
}
