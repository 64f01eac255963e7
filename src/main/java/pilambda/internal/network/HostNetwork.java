package pilambda.internal.network;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.DataType;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.InputException;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Seeds;
import pilambda.internal.tracing.Tracer;
import pilambda.internal.tracing.Untraceable;
import pilambda.internal.value.BlockGraph;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Network;
import pilambda.internal.value.Trace;
import pilambda.internal.value.ValueFunction;

/**
 * A network's blocks on the CPU, twice: one to trace, and a plain one to check each trace against, which also serves
 * autograd if there is no trace.
 */
final class HostNetwork implements AutoCloseable {
    /** A lost trace is wrong at nearly every input, and a wrong branch at about half of them. */
    private static final int PROBES = 8;

    /** As a share of the outputs' size: far above the rounding of float32, and far below the effect of a lost operation. */
    private static final double TOLERANCE = 1e-4;

    /** Moves each weight by up to this, since a layer that starts at zero would hide all that lies before it. */
    private static final double SHAKE = 0.1;

    /** A step as a share of the ranges, and a relative error far above what it leaves, even with sines of frequency 100. */
    private static final double DIFFERENCE = 1e-4;

    private static final double DIFFERENCE_ERROR = 1e-2;

    /** The rounding of a few layers in float32. */
    private static final double FLOAT_ERROR = 1e-6;

    private final Network network;
    private final ValueBlock plain;
    private final ValueBlock watched;
    private final FittedNetwork initial;

    HostNetwork(Network network, ValueBlock plain, ValueBlock watched) {
        this.network = network;
        this.plain = plain;
        this.watched = watched;
        initial = new FittedNetwork(network, plain.weights(), plain.frozenValues(), Trace.of(List.of()));
    }

    /** Whether another network differs from this one's only in the scale of its value. */
    boolean serves(Network other) {
        return other.form().equals(network.form()) && other.architecture().equals(network.architecture());
    }

    ValueBlock plain() {
        return plain;
    }

    /** The parameters as the blocks initialise them, with no trace. */
    FittedNetwork initial() {
        return initial;
    }

    /** Those parameters, with no layer at zero. */
    FittedNetwork shaken() {
        SplittableRandom random = new SplittableRandom(Seeds.BLOCK_PROBES);
        double[] weights = Arrays.stream(initial.weights())
                .map(weight -> weight + random.nextDouble(-SHAKE, SHAKE))
                .toArray();
        return new FittedNetwork(network, weights, initial.frozen(), initial.trace());
    }

    /** Refuses a block that is no function of a row and its parameters, or that autograd cannot differentiate twice. */
    void inspect() {
        FittedNetwork fitted = shaken();
        plain.hold(fitted);
        watched.hold(fitted);
        int last = plain.parts().size() - 1;
        BlockInstance body = plain.parts().get(last);
        double[][] rows = probes(body);
        double[] together = outputs(body, rows);
        if (!agree(together, outputs(body, rows))
                || !agree(together, outputs(watched.parts().get(last), rows))) {
            throw new InputException(
                    "the block gives different outputs for the same input and parameters; keep random numbers in parameters, frozen ones if need be");
        }
        if (!agree(Arrays.copyOf(together, 2), outputs(body, Arrays.copyOf(rows, 2)))) {
            throw new InputException("the block's output for one row depends on the other rows of the batch");
        }
        if (!hasTrueGradient(new AutogradValue(fitted, plain).evaluator())) {
            throw new InputException(
                    "autograd does not give the block's gradient, as when part of it passes through duplicate() or stopGradient()");
        }
    }

    /** Compares the gradient with a central difference. A few points may lie on a kink, so most must agree. */
    private boolean hasTrueGradient(ValueFunction.Evaluator value) {
        double[] scale = network.normalisation().scale();
        SplittableRandom random = new SplittableRandom(Seeds.BLOCK_PROBES);
        int wrong = 0;
        for (double[] point : network.analysed().sampler().starts(PROBES, Seeds.BLOCK_PROBES)) {
            double[] step = Vectors.of(point.length, i -> DIFFERENCE * scale[i] * random.nextDouble(-1, 1));
            double[][] points = {
                point,
                Vectors.of(point.length, i -> point[i] + step[i]),
                Vectors.of(point.length, i -> point[i] - step[i])
            };
            double[] values = new double[points.length];
            double[][] gradients = new double[points.length][point.length];
            value.evaluate(points.length, points, values, gradients);
            double change = (values[1] - values[2]) / 2;
            double rounding = plain.type() == DataType.FLOAT64 ? 0 : FLOAT_ERROR * (Math.abs(values[0]) + 1);
            wrong += Math.abs(Vectors.dot(gradients[0], step) - change) > DIFFERENCE_ERROR * Math.abs(change) + rounding
                    ? 1
                    : 0;
        }
        return 2 * wrong <= PROBES;
    }

    Trace trace(FittedNetwork fitted) {
        synchronized (plain) {
            Torch.prepareThread();
            plain.hold(fitted);
            watched.hold(fitted);
            try {
                return Trace.of(IntStream.range(0, plain.parts().size())
                        .mapToObj(this::checkedGraph)
                        .toList());
            } catch (Untraceable e) {
                return Trace.blockedBy(String.valueOf(e.getMessage()));
            }
        }
    }

    /** Whether the blocks give what a network's graphs do, if it has any. */
    boolean reproduces(FittedNetwork fitted) {
        plain.hold(fitted);
        List<BlockGraph> graphs = fitted.trace().blocks();
        return IntStream.range(0, graphs.size())
                .allMatch(part -> matches(graphs.get(part), plain.parts().get(part)));
    }

    private boolean matches(BlockGraph graph, BlockInstance block) {
        double[][] rows = probes(block);
        return agree(
                outputs(block, rows),
                Vectors.of(PROBES, k -> graph.at(Expr.constant(rows[k])).at(0)));
    }

    private BlockGraph checkedGraph(int part) {
        BlockInstance block = plain.parts().get(part);
        BlockGraph graph;
        try (NDManager scope = watched.manager().newSubManager()) {
            graph = Tracer.trace(
                    watched.parts().get(part)::forward,
                    Torch.tensor(scope, watched.type(), probes(block)[0], 1, block.inputs()));
        }
        if (!matches(graph, block)) {
            throw new Untraceable(
                    "its trace does not give its own output, as when an array is changed in place through a view of it");
        }
        return graph;
    }

    private static double[][] probes(BlockInstance block) {
        SplittableRandom random = new SplittableRandom(Seeds.BLOCK_PROBES);
        return Stream.generate(() -> random.doubles(block.inputs(), -1, 1).toArray())
                .limit(PROBES)
                .toArray(double[][]::new);
    }

    private double[] outputs(BlockInstance block, double[][] rows) {
        try (NDManager scope = plain.manager().newSubManager()) {
            NDArray features = Torch.tensor(scope, plain.type(), Vectors.join(rows), rows.length, block.inputs());
            return Torch.doubles(Tracer.plain(
                    block.forward(watched.parts().contains(block) ? Tracer.watching(features) : features)));
        }
    }

    /** Where the block gives no finite number, as after a fit that diverged, there is nothing to compare. */
    private static boolean agree(double[] expected, double[] actual) {
        double size = Arrays.stream(expected)
                .filter(Double::isFinite)
                .map(Math::abs)
                .max()
                .orElse(0);
        return IntStream.range(0, expected.length)
                .allMatch(k -> !Double.isFinite(expected[k]) || Math.abs(expected[k] - actual[k]) <= TOLERANCE * size);
    }

    @Override
    public void close() {
        plain.close();
        watched.close();
    }
}
