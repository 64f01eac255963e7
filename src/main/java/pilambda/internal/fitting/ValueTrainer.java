package pilambda.internal.fitting;

import static java.util.Objects.requireNonNull;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.types.Shape;
import ai.djl.training.Trainer;
import ai.djl.training.TrainingConfig;
import ai.djl.training.dataset.Batch;
import ai.djl.training.listener.TrainingListener;
import ai.djl.training.optimizer.Optimizer;
import java.util.Map;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.network.Script;
import pilambda.internal.network.Torch;
import pilambda.internal.network.ValueBlock;

/**
 * DJL's trainer, with gradients from {@code torch.grad}. A {@code GradientCollector} will not do: only one may be open in a
 * JVM, while sweeps train in parallel, and it leaves a NaN on the parameters for good. The optimiser sees all weights as
 * one vector.
 */
final class ValueTrainer extends Trainer {
    private static final String WEIGHTS = "weights";

    /**
     * A batch's loss and its gradient with respect to the weights. The loss is computed only on demand, since few steps
     * need it. Both are valid until the batch is closed.
     */
    record Evaluation(DoubleSupplier loss, NDArray gradient) {}

    private final Script differentiate = Script.named("gradient");
    private final ValueBlock block;
    private final ValueLoss loss;
    private final Optimizer optimizer;
    private final NDArray weights;
    private @Nullable Evaluation latest;

    ValueTrainer(ai.djl.Model model, ValueBlock block, ValueLoss loss, TrainingConfig config) {
        super(model, config);
        this.block = block;
        this.loss = loss;
        optimizer = config.getOptimizer();
        weights = getManager().zeros(new Shape(block.size()), block.type());
        block.bind(weights);
    }

    /** The vector that the optimiser moves. */
    NDArray weights() {
        return weights;
    }

    /** Sets that vector, and the block's parameters with it. */
    void moveTo(NDArray other) {
        Torch.copy(other, weights);
    }

    Evaluation trainBatch(Batch batch) {
        NDList predictions = forward(batch.getData());
        long began = System.nanoTime();
        NDList derivatives = loss.derivatives(batch.getLabels(), predictions);
        latest = new Evaluation(
                () -> Torch.doubles(loss.evaluate(batch.getLabels(), predictions))[0],
                differentiate
                        .call(new NDList(predictions).addAll(derivatives).addAll(block.trained()))
                        .head());
        addMetric("backward", began);
        Device device = getDevices()[0];
        notifyListeners(listener -> listener.onTrainingBatch(
                this,
                new TrainingListener.BatchData(batch, Map.of(device, batch.getLabels()), Map.of(device, predictions))));
        return requireNonNull(latest);
    }

    /** Moves the weights by the latest batch's gradient. */
    @Override
    public void step() {
        long began = System.nanoTime();
        optimizer.update(WEIGHTS, weights, requireNonNull(latest).gradient());
        addMetric("step", began);
    }
}
