package pilambda.internal.fitting;

import static java.util.Objects.requireNonNull;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.training.loss.Loss;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Map;
import pilambda.internal.config.Settings;
import pilambda.internal.network.Script;
import pilambda.internal.network.Torch;
import pilambda.internal.network.ValueBlock;

/** μ·(value error) + (1 − μ)·(gradient error), of a {@link ValueBlock}'s predictions for a batch of a {@link LabelDataset}. */
final class ValueLoss extends Loss {
    /**
     * The robust loss is quadratic up to this relative error, and linear beyond it. The errors of a good fit lie below
     * it, and those at a cliff of the value lie far above.
     */
    private static final double KNEE = 0.05;

    private final Script value;
    private final Script derivatives;
    private final NDArray shares;

    /** The losses that training listeners can ask for, by key. DJL's own accumulators refuse a loss in float64. */
    private final Map<String, DoubleSummaryStatistics> seen = new HashMap<>();

    ValueLoss(ValueBlock block, Settings.Fitting settings) {
        super("ValueLoss");
        value = script(settings, false);
        derivatives = script(settings, true);
        shares = Torch.tensor(block.manager(), block.type(), new double[] {settings.mu(), 1 - settings.mu()}, 2);
    }

    private static Script script(Settings.Fitting settings, boolean derivatives) {
        return Script.named(
                "loss",
                Map.of(
                        "ROBUST",
                        settings.loss() == Settings.Weighting.ROBUST ? "True" : "False",
                        "DERIVATIVES",
                        derivatives ? "True" : "False",
                        "KNEE",
                        KNEE));
    }

    @Override
    public NDArray evaluate(NDList labels, NDList predictions) {
        return value.call(arguments(labels, predictions)).head();
    }

    /** The loss's derivative in each of the predictions. */
    NDList derivatives(NDList labels, NDList predictions) {
        return derivatives.call(arguments(labels, predictions));
    }

    private NDList arguments(NDList labels, NDList predictions) {
        return new NDList(predictions).addAll(labels).addAll(new NDList(shares));
    }

    @Override
    public void addAccumulator(String key) {
        resetAccumulator(key);
    }

    @Override
    public void resetAccumulator(String key) {
        seen.put(key, new DoubleSummaryStatistics());
    }

    @Override
    public void updateAccumulators(String[] keys, NDList labels, NDList predictions) {
        double loss = Torch.doubles(evaluate(labels, predictions))[0];
        Arrays.stream(keys).forEach(key -> requireNonNull(seen.get(key), key).accept(loss));
    }

    @Override
    public float getAccumulator(String key) {
        DoubleSummaryStatistics losses = requireNonNull(seen.get(key), key);
        return losses.getCount() == 0 ? Float.NaN : (float) losses.getAverage();
    }
}
