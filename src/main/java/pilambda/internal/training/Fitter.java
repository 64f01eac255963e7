package pilambda.internal.training;

import ai.djl.Device;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.types.DataType;
import pilambda.internal.controller.Network;
import pilambda.internal.network.Torch;
import pilambda.internal.network.ValueBlock;

/** Fits a network to labels on the device. It owns all of a run's native memory. */
final class Fitter implements AutoCloseable {
    /** The new parameters, and the loss there. */
    record Fit(double[] weights, double loss) {}

    private final ValueBlock block;
    private final Optimizer optimizer;
    private final double mu;

    Fitter(Network network, Job job, Device device) {
        Settings settings = job.settings();
        block = new ValueBlock(
                network,
                job.block(),
                device,
                settings.isDouble(network.architecture()) ? DataType.FLOAT64 : DataType.FLOAT32);
        mu = settings.mu();
        optimizer = switch (settings.method(network.architecture())) {
            case ADAM -> new Adam(block);
            case LBFGS -> new Lbfgs(block);
            case SOAP, AUTO -> new Soap(block);
        };
    }

    Optimizer optimizer() {
        return optimizer;
    }

    ValueBlock block() {
        return block;
    }

    Fit fit(double[] from, Dataset data, Optimizer.Budget budget) {
        Torch.prepareThread();
        try (Loss loss = new Loss(block, data, mu);
                NDArray weights = Torch.tensor(block.manager(), block.type(), from, from.length)) {
            double last = optimizer.minimise(loss, weights, budget);
            return new Fit(Torch.doubles(weights), last);
        }
    }

    @Override
    public void close() {
        block.close();
    }
}
