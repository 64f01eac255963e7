package pilambda.internal.numerics;

import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;

/** A vector function whose squares {@link LeastSquares} lowers. It serves one thread at a time. */
public interface Residuals {
    double[] at(double[] unknowns);

    /** A row for each residual, given their values there. */
    DMatrixRMaj jacobian(double[] unknowns, double[] values);

    /** For a function that is no graph: the Jacobian by forward differences. */
    static Residuals differenced(UnaryOperator<double[]> function, double step) {
        return new Residuals() {
            @Override
            public double[] at(double[] unknowns) {
                return function.apply(unknowns);
            }

            @Override
            public DMatrixRMaj jacobian(double[] unknowns, double[] values) {
                DMatrixRMaj jacobian = new DMatrixRMaj(values.length, unknowns.length);
                for (int k = 0; k < unknowns.length; k++) {
                    double[] next = function.apply(Vectors.moved(unknowns, k, step));
                    for (int i = 0; i < values.length; i++) {
                        jacobian.set(i, k, (next[i] - values[i]) / step);
                    }
                }
                return jacobian;
            }
        };
    }

    /** For a graph of two inputs: compiles it and its exact Jacobian once, and gives the residuals for any value of the parameters. */
    static Function<double[], Residuals> of(Expr graph, Expr unknowns, Expr parameters) {
        Expr weights = Expr.input(graph.size());
        Program.Caller value = new Program(List.of(unknowns, parameters), List.of(graph)).caller();
        ThreadLocal<Program.Caller> row = Program.onDemand(
                List.of(unknowns, parameters, weights), () -> List.of(Derivative.pullBack(graph, weights, unknowns)));
        return given -> new Residuals() {
            @Override
            public double[] at(double[] place) {
                return value.call(place, given)[0];
            }

            @Override
            public DMatrixRMaj jacobian(double[] place, double[] values) {
                return new DMatrixRMaj(IntStream.range(0, values.length)
                        .mapToObj(i -> row.get().call(place, given, Vectors.moved(new double[values.length], i, 1))[0])
                        .toArray(double[][]::new));
            }
        };
    }
}
