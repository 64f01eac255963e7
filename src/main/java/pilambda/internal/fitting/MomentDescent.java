package pilambda.internal.fitting;

import static java.util.Objects.requireNonNull;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import pilambda.internal.network.Script;
import pilambda.internal.network.Torch;
import pilambda.internal.network.ValueBlock;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.store.Stored;

/** What Adam and SOAP share: the rate's schedule, and moments that a checkpoint can hold. */
abstract class MomentDescent extends Descent {
    /**
     * In an annealed fit, the learning rate rises linearly over this many steps, while the moments adjust to the new
     * labels.
     */
    private static final int WARM_UP = 10;

    private final ValueBlock block;
    private final NDList moments = new NDList();
    private final double first;
    private final double second;
    private final Script script;
    private long steps;
    private long stepsBeforeFit;
    private @Nullable NDArray rates;

    /** The last two arguments are the decay factors of the gradient's first and second moments. */
    MomentDescent(ValueBlock block, Script script, double first, double second) {
        this.block = block;
        this.first = first;
        this.second = second;
        this.script = script;
    }

    /** Adds a tensor to the state. */
    final void allocate(long... shape) {
        moments.add(Script.listed(block.manager().zeros(new Shape(shape), block.type())));
    }

    /**
     * The arguments that the update script takes after the moments, given how many steps have been taken before this
     * one.
     */
    NDList extraArguments(long earlierSteps) {
        return new NDList();
    }

    /**
     * Computes the learning rate of every step of the fit, and sends them to the device at once. Each includes Adam's
     * bias correction √(1 − β₂ᵗ)/(1 − β₁ᵗ), where t counts the steps of earlier fits too.
     */
    @Override
    final void begin(Budget budget, NDManager fit) {
        stepsBeforeFit = steps;
        rates = Torch.tensor(
                fit,
                block.type(),
                Vectors.of(budget.steps(), step -> {
                    double shape =
                            budget.anneal() ? Math.min((step + 1.0) / WARM_UP, 1 - (double) step / budget.steps()) : 1;
                    double count = steps + step + 1.0;
                    return budget.rate()
                            * shape
                            * (Math.sqrt(1 - Math.pow(second, count)) / (1 - Math.pow(first, count)));
                }),
                budget.steps());
    }

    @Override
    public final void update(String id, NDArray weights, NDArray gradient) {
        NDArray rate = Torch.part(requireNonNull(rates), steps - stepsBeforeFit, 1, gradient.getManager());
        script.call(new NDList(gradient, weights, rate).addAll(moments).addAll(extraArguments(steps++)));
    }

    @Override
    public final double[] state() {
        return Vectors.join(new double[] {(double) steps}, Torch.doubles(moments));
    }

    @Override
    public final void restore(double[] state) {
        int size = 1 + (int) moments.stream().mapToLong(NDArray::size).sum();
        double[] all = state.length == 0 ? new double[size] : Stored.sized("optimizer", state, size);
        steps = (long) all[0];
        Torch.fill(moments, Arrays.copyOfRange(all, 1, size));
    }
}
