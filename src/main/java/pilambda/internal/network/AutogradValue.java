package pilambda.internal.network;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Network;
import pilambda.internal.value.Normalisation;
import pilambda.internal.value.ValueAnsatz;
import pilambda.internal.value.ValueFunction;

/**
 * The value Φ = base + gain·N of a block N that cannot be traced, with its derivatives by batched autograd. Several of these may
 * share one block, and take turns with it.
 */
public final class AutogradValue implements ValueFunction {
    private static final int BATCH = 256;

    private final ValueBlock block;
    private final Normalisation normalisation;
    private final FittedNetwork fitted;
    private final int size;
    private final Program combine;
    private final Script derivatives = Script.named("derivatives");

    public AutogradValue(FittedNetwork fitted, ValueBlock block) {
        Network network = fitted.network();
        this.block = block;
        this.normalisation = network.normalisation();
        this.fitted = fitted;
        Expr point = network.analysed().problem().point();
        size = point.size();
        // The block's results: N, ∇N and ∇²N·v, all in normalised coordinates.
        Expr results = Expr.input(1 + 2 * size);
        Expr direction = Expr.input(size);
        Expr scale = Expr.constant(normalisation.scale());
        Expr output = results.component(0);
        Expr slope = results.slice(1, size).divide(scale);
        ValueAnsatz ansatz = network.ansatz();
        Expr value = ansatz.base().plus(ansatz.gain().times(output));
        Expr partial = Derivative.gradient(value, point);
        Expr rise = Derivative.gradient(ansatz.gain(), point);
        Expr bend = Derivative.pullBack(partial, direction, point)
                .plus(rise.times(slope.dot(direction)))
                .plus(slope.times(rise.dot(direction)))
                .plus(ansatz.gain().times(results.slice(1 + size, size).divide(scale)));
        combine = new Program(
                List.of(point, direction, results),
                List.of(value, partial.plus(ansatz.gain().times(slope)), bend));
    }

    @Override
    public int batchSize() {
        return BATCH;
    }

    @Override
    public Evaluator evaluator() {
        Program.Caller caller = combine.caller();
        return new Evaluator() {
            @Override
            public void evaluate(int count, double[][] points, double[] values, double[][] gradients) {
                double[][][] results = run(caller, count, points, new double[count][size]);
                for (int k = 0; k < count; k++) {
                    values[k] = results[k][0][0];
                    System.arraycopy(results[k][1], 0, gradients[k], 0, size);
                }
            }

            @Override
            public void curvature(int count, double[][] points, double[][] directions, double[][] products) {
                double[][][] results = run(caller, count, points, directions);
                for (int k = 0; k < count; k++) {
                    System.arraycopy(results[k][2], 0, products[k], 0, size);
                }
            }
        };
    }

    private double[][][] run(Program.Caller caller, int count, double[][] points, double[][] directions) {
        double[] all;
        synchronized (block) {
            Torch.prepareThread();
            block.hold(fitted);
            try (NDManager scope = block.manager().newSubManager()) {
                NDArray z = Torch.tensor(
                        scope,
                        block.type(),
                        Vectors.of(count * size, at -> normalisation.normalised(points[at / size], at % size)),
                        count,
                        size);
                NDArray v = Torch.tensor(
                        scope,
                        block.type(),
                        Vectors.of(
                                count * size,
                                at -> directions[at / size][at % size]
                                        / normalisation.scale()[at % size]),
                        count,
                        size);
                z.setRequiresGradient(true);
                all = Torch.doubles(derivatives.call(z, block.output(z), v).head());
            }
        }
        int width = 1 + 2 * size;
        return IntStream.range(0, count)
                .mapToObj(
                        k -> caller.call(points[k], directions[k], Arrays.copyOfRange(all, k * width, (k + 1) * width)))
                .toArray(double[][][]::new);
    }
}
