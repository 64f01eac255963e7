package pilambda.internal.value;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Kernel;
import pilambda.internal.formula.Program;

/** A value function given as a graph of the point, compiled together with its derivatives. */
public final class CompiledValue implements ValueFunction {
    private final Expr point;
    private final Expr value;
    private final Expr gradient;
    private final Program first;
    private @Nullable Stages second;

    public CompiledValue(Expr point, Expr value) {
        this.point = point;
        this.value = value;
        this.gradient = Derivative.gradient(value, point);
        this.first = new Program(List.of(point), List.of(value, gradient));
    }

    /**
     * A Hessian-vector product in two stages, so that the direction may depend on the gradient and nothing is computed twice.
     *
     * @param atPoint from the point to the value, the gradient and the terms that the next stage needs
     * @param along from the direction and those terms to the product
     */
    private record Stages(Program atPoint, List<Expr> terms, Program along) {}

    private synchronized Stages second() {
        if (second == null) {
            Expr direction = Expr.input(point.size());
            Expr product = Derivative.pullBack(gradient, direction, point);
            List<Expr> terms = Graphs.frontier(product, direction);
            Map<Expr, Expr> inputs = new LinkedHashMap<>();
            terms.forEach(term -> inputs.put(term, Expr.input(term.size())));
            second = new Stages(
                    new Program(
                            List.of(point),
                            Stream.concat(Stream.of(value, gradient), terms.stream())
                                    .toList()),
                    terms,
                    new Program(
                            Stream.concat(Stream.of(direction), inputs.values().stream())
                                    .toList(),
                            List.of(Graphs.substitute(product, inputs))));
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
        private final double[][] in = new double[1][];
        private final double[][] out = {new double[1], {}};
        private @Nullable Bend bend;

        @Override
        public void evaluate(int count, double[][] points, double[] values, double[][] gradients) {
            for (int k = 0; k < count; k++) {
                in[0] = points[k];
                out[1] = gradients[k];
                slope.run(in, out);
                values[k] = out[0][0];
            }
        }

        @Override
        public void curvature(int count, double[][] points, double[][] directions, double[][] products) {
            for (int k = 0; k < count; k++) {
                bend().moveTo(points[k]);
                bend().along(directions[k], products[k]);
            }
        }

        @Override
        public void expand(int count, double[][] points, Aim aim, double[][] products) {
            Bend here = bend();
            for (int k = 0; k < count; k++) {
                here.moveTo(points[k]);
                here.along(aim.direction(k, here.results[0][0], here.results[1]), products[k]);
            }
        }

        private Bend bend() {
            bend = bend != null ? bend : new Bend(second());
            return bend;
        }
    }

    /** One thread's kernels of the {@link Stages}, and the terms that pass between them. */
    private final class Bend {
        private final Kernel atPoint;
        private final Kernel along;
        private final double[][] results;
        private final double[][] arguments;
        private final double[][] single = new double[1][];

        Bend(Stages stages) {
            atPoint = stages.atPoint().newKernel();
            along = stages.along().newKernel();
            results = Stream.concat(Stream.of(value, gradient), stages.terms().stream())
                    .map(term -> new double[term.size()])
                    .toArray(double[][]::new);
            arguments = Arrays.copyOfRange(results, 1, results.length);
        }

        void moveTo(double[] place) {
            single[0] = place;
            atPoint.run(single, results);
        }

        void along(double[] direction, double[] product) {
            arguments[0] = direction;
            single[0] = product;
            along.run(arguments, single);
        }
    }
}
