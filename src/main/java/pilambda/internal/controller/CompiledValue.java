package pilambda.internal.controller;

import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Kernel;
import pilambda.internal.formula.Program;

/** A value function given as a graph of the point, compiled together with its derivatives. */
public final class CompiledValue implements ValueFunction {
    private final Expr point;
    private final Expr gradient;
    private final Program first;
    private @Nullable Program second;

    public CompiledValue(Expr point, Expr value) {
        this.point = point;
        this.gradient = Derivative.gradient(value, point);
        this.first = new Program(List.of(point), List.of(value, gradient));
    }

    private synchronized Program second() {
        if (second == null) {
            Expr direction = Expr.input(point.size());
            second = new Program(List.of(point, direction), List.of(Derivative.pullBack(gradient, direction, point)));
        }
        return second;
    }

    @Override
    public int batchSize() {
        return 4;
    }

    @Override
    public Evaluator evaluator() {
        return new Kernels();
    }

    private final class Kernels implements Evaluator {
        private final Kernel slope = first.newKernel();
        private final double[][] in = new double[2][];
        private final double[][] out = new double[2][];
        private final double[] value = new double[1];
        private @Nullable Kernel bend;

        @Override
        public void evaluate(int count, double[][] points, double[] values, double[][] gradients) {
            out[0] = value;
            for (int k = 0; k < count; k++) {
                in[0] = points[k];
                out[1] = gradients[k];
                slope.run(in, out);
                values[k] = value[0];
            }
        }

        @Override
        public void curvature(int count, double[][] points, double[][] directions, double[][] products) {
            if (bend == null) {
                bend = second().newKernel();
            }
            for (int k = 0; k < count; k++) {
                in[0] = points[k];
                in[1] = directions[k];
                out[0] = products[k];
                bend.run(in, out);
            }
        }
    }
}
