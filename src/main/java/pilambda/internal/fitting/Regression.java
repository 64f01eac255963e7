package pilambda.internal.fitting;

import ai.djl.Device;
import ai.djl.metric.Metrics;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.types.DataType;
import ai.djl.training.DefaultTrainingConfig;
import ai.djl.training.listener.TrainingListener;
import ai.djl.training.optimizer.Optimizer;
import java.util.function.Supplier;
import pilambda.internal.config.Settings;
import pilambda.internal.labels.Labels;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.Torch;
import pilambda.internal.network.UserCode;
import pilambda.internal.network.ValueBlock;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Network;

/**
 * Fits a network to labels on the device, once in each policy iteration. To DJL's listeners, a run is one training and
 * each fit an epoch. It owns the native memory of the block in training, and of its optimiser.
 */
public final class Regression implements AutoCloseable {
    /** The new parameters, the loss there, and the optimiser's state. */
    public record Result(double[] weights, double loss, double[] optimizer) {}

    private final DatasetBuilder datasets;
    private final ValueBlock block;
    private final Minimisation method;
    private final ai.djl.Model model;
    private final ValueTrainer trainer;

    public Regression(
            Network network, Settings.Fitting settings, Mechanisms mechanisms, NetworkSource networks, UserCode code) {
        datasets = new DatasetBuilder(network, settings.loss(), mechanisms);
        block = networks.block(network, settings.doubles() ? DataType.FLOAT64 : DataType.FLOAT32);
        method = method(settings, code);
        model = Torch.engine().newModel("value", device());
        model.setDataType(block.type());
        model.setBlock(block);
        ValueLoss loss = new ValueLoss(block, settings);
        DefaultTrainingConfig config = new DefaultTrainingConfig(loss)
                .optDevices(new Device[] {device()})
                .addTrainingListeners(code.listeners().toArray(TrainingListener[]::new));
        trainer = new ValueTrainer(
                model, block, loss, method instanceof Descent descent ? config.optOptimizer(descent) : config);
        if (!code.listeners().isEmpty() && trainer.getMetrics() == null) {
            trainer.setMetrics(new Metrics());
        }
    }

    private Minimisation method(Settings.Fitting settings, UserCode code) {
        Supplier<Optimizer> own = code.optimizer();
        return own != null
                ? new UserDescent(block, own)
                : switch (settings.optimizer()) {
                    case ADAM -> new Adam(block);
                    case LBFGS -> new Lbfgs();
                    case SOAP -> new Soap(block);
                };
    }

    public Device device() {
        return block.manager().getDevice();
    }

    /** The most inputs that a unit of the network has. */
    public int fanIn() {
        return block.fanIn();
    }

    /**
     * One fit.
     *
     * @param state the optimiser's state after the last fit; empty to start afresh
     */
    public Result run(FittedNetwork from, Labels labels, double[] state, Budget budget) {
        Torch.prepareThread();
        method.restore(state);
        try (LabelDataset data = begin(from, labels, budget)) {
            double last = method.minimise(trainer, data, budget);
            trainer.notifyListeners(listener -> listener.onEpoch(trainer));
            return new Result(Torch.doubles(trainer.weights()), last, method.state());
        }
    }

    /** Sends the weights and the labels to the device. */
    LabelDataset begin(FittedNetwork from, Labels labels, Budget budget) {
        block.hold(from);
        try (NDArray weights = Torch.tensor(block.manager(), block.type(), from.weights(), block.size())) {
            trainer.moveTo(weights);
        }
        return new LabelDataset(
                datasets.dataset(labels, from.network().normalisation()), budget, block.manager(), block.type());
    }

    ValueTrainer trainer() {
        return trainer;
    }

    @Override
    public void close() {
        try (block;
                model) {
            trainer.close();
        }
    }
}
