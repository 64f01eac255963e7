package pilambda.internal.training;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.types.DataType;
import pilambda.internal.characteristics.Labels;
import pilambda.internal.config.Settings;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.controller.Network;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.Torch;
import pilambda.internal.network.ValueBlock;

/** Minimises the loss on the device. It owns the native memory of the block in training, and of its optimiser. */
final class Regression implements AutoCloseable {
    /** The new parameters, the loss there, and the optimiser's state. */
    record Result(double[] weights, double loss, double[] optimizer) {}

    private final DatasetBuilder datasets;
    private final ValueBlock block;
    private final Optimizer optimizer;
    private final double mu;

    Regression(Network network, Settings.Fitting settings, NetworkSource networks) {
        datasets = new DatasetBuilder(network, settings.loss());
        block = networks.block(network, settings.doubles() ? DataType.FLOAT64 : DataType.FLOAT32);
        mu = settings.mu();
        optimizer = switch (settings.optimizer()) {
            case ADAM -> new Adam(block);
            case LBFGS -> new Lbfgs(block);
            case SOAP -> new Soap(block);
        };
    }

    /** @param state the optimiser's state after the last fit; empty to start afresh */
    Result run(FittedNetwork from, Labels labels, double[] state, Optimizer.Budget budget) {
        Torch.prepareThread();
        optimizer.restore(state);
        try (Loss loss = new Loss(block, datasets.dataset(labels, from.network().normalisation()), mu);
                NDArray weights = Torch.tensor(block.manager(), block.type(), from.weights(), from.weights().length)) {
            double last = optimizer.minimise(loss, weights, budget);
            return new Result(Torch.doubles(weights), last, optimizer.state());
        }
    }

    @Override
    public void close() {
        block.close();
    }
}
