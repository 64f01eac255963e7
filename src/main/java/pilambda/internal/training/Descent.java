package pilambda.internal.training;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import pilambda.internal.network.Script;
import pilambda.internal.network.Torch;
import pilambda.internal.network.ValueBlock;
import pilambda.internal.numerics.Vectors;

/** The loop that Adam and SOAP share: shuffled batches, the rate's schedule, and a state of tensors. */
abstract class Descent implements Optimizer {
    private static final int WARM_UP = 10;

    final ValueBlock block;
    final NDList tensors = new NDList();
    private final double first;
    private final double second;
    private long steps;

    /** The arguments are the decay factors of the gradient's first and second moments. */
    Descent(ValueBlock block, double first, double second) {
        this.block = block;
        this.first = first;
        this.second = second;
    }

    /** Adds a tensor to the state. */
    final void allocate(long... shape) {
        tensors.add(block.manager().zeros(new Shape(shape), block.type()));
    }

    /** @param rate a scalar: the step length, with the moments' start-up bias taken out */
    abstract void update(NDArray gradient, NDArray weights, NDArray rate, long step);

    @Override
    public final double minimise(Loss loss, NDArray weights, Budget budget) {
        int batch = Math.min(budget.batch(), loss.count());
        long[] order = java.util.stream.LongStream.range(0, loss.count()).toArray();
        int next = 0;
        double last = Double.NaN;
        for (int step = 0; step < budget.steps(); step++) {
            budget.check().run();
            next = next + batch > order.length ? 0 : next;
            for (int k = next; batch < order.length && k < next + batch; k++) {
                int other = budget.random().nextInt(k, order.length);
                long row = order[other];
                order[other] = order[k];
                order[k] = row;
            }
            try (NDManager scope = block.manager().newSubManager()) {
                block.assign(weights);
                NDList result = loss.on(scope.create(Arrays.copyOfRange(order, next, next + batch)));
                double shape =
                        budget.anneal() ? Math.min((step + 1.0) / WARM_UP, 1 - (double) step / budget.steps()) : 1;
                double bias = Math.sqrt(1 - Math.pow(second, steps + 1.0)) / (1 - Math.pow(first, steps + 1.0));
                update(result.get(1), weights, scope.create(budget.rate() * shape * bias), steps++);
                last = step == budget.steps() - 1 ? Torch.doubles(result.head())[0] : last;
            }
            next += batch;
        }
        return last;
    }

    @Override
    public final double[] state() {
        return Vectors.join(Stream.concat(
                        Stream.of(new double[] {(double) steps}),
                        tensors.stream().map(Torch::doubles))
                .toArray(double[][]::new));
    }

    @Override
    public final void restore(double[] state) {
        double[] all = state.length == 0
                ? new double[1 + (int) tensors.stream().mapToLong(NDArray::size).sum()]
                : state;
        steps = (long) all[0];
        Script copy =
                Script.of(List.of("source", "target"), "return [torch.copy_(target, torch.view_as(source, target))]");
        int at = 1;
        try (NDManager scope = block.manager().newSubManager()) {
            for (NDArray tensor : tensors) {
                int size = (int) tensor.size();
                copy.call(Torch.tensor(scope, block.type(), Arrays.copyOfRange(all, at, at + size), size), tensor);
                at += size;
            }
        }
    }
}
