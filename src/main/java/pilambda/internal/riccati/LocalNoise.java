package pilambda.internal.riccati;

import java.util.List;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Units;

/**
 * The noise to first order near a point and a control, for Riccati's equation. It serves one thread at a time. With the
 * scaled offsets e and v of the state and the control, column j of σ is Mⱼ·(e, v, 1).
 */
final class LocalNoise {
    private final Problem problem;
    private final Units units;
    private final Program.Caller caller;

    LocalNoise(Problem problem, Units units) {
        this.problem = problem;
        this.units = units;
        Expr shock = problem.noise().shock();
        Expr weights = Expr.input(shock.size());
        caller = new Program(
                        List.of(
                                problem.point(),
                                problem.control(),
                                problem.noise().white(),
                                weights),
                        List.of(
                                shock,
                                Expr.concat(
                                        problem.layout().state(Derivative.pullBack(shock, weights, problem.point())),
                                        Derivative.pullBack(shock, weights, problem.control()))))
                .caller();
    }

    /** The evaluations of the formulas that {@link #columns} takes. */
    int work() {
        return problem.noise().size() * (problem.noise().isAdditive() ? 1 : problem.dimension());
    }

    /** Each Mⱼ, or for additive noise only its last column. */
    List<SimpleMatrix> columns(double[] point, double[] control) {
        int d = problem.dimension();
        int m = problem.noise().size();
        double[] scale = Vectors.join(units.state(), units.control());
        int width = problem.noise().isAdditive() ? 0 : scale.length;
        return IntStream.range(0, m)
                .mapToObj(j -> {
                    double[] white = Vectors.moved(new double[m], j, 1);
                    double[] level = caller.call(point, control, white, new double[d])[0];
                    return new SimpleMatrix(IntStream.range(0, d)
                            .mapToObj(i -> {
                                double[] slope = width == 0
                                        ? level
                                        : caller.call(point, control, white, Vectors.moved(new double[d], i, 1))[1];
                                return Vectors.of(
                                        width + 1, k -> (k < width ? slope[k] * scale[k] : level[i]) / scale[i]);
                            })
                            .toArray(double[][]::new));
                })
                .toList();
    }

    /**
     * What the noise adds to the running cost if the value is eᵀPe: the matrix ΣMⱼᵀPMⱼ of a quadratic form in (e, v,
     * 1).
     */
    SimpleMatrix price(List<SimpleMatrix> columns, SimpleMatrix p) {
        int size = problem.dimension() + problem.controls().size() + 1;
        SimpleMatrix sum = columns.stream()
                .map(column -> column.transpose().mult(p).mult(column))
                .reduce(SimpleMatrix::plus)
                .orElseThrow();
        SimpleMatrix form = new SimpleMatrix(size, size);
        form.insertIntoThis(size - sum.getNumRows(), size - sum.getNumRows(), sum);
        return form;
    }
}
