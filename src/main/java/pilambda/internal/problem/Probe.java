package pilambda.internal.problem;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;

/** The dynamics, the cost and the Hamiltonian's gradients at single points, for analysis. One thread at a time. */
public final class Probe {
    /**
     * What holds at one state and control.
     *
     * @param byState and {@code byControl} are the gradients of g·λ + weight·l
     */
    public record Sample(double[] rate, double cost, double[] byState, double[] byControl) {
        public boolean isFinite() {
            return Double.isFinite(cost + Arrays.stream(rate).sum());
        }
    }

    /** The terminal cost and its gradient in the state. */
    public record Terminal(double cost, double[] gradient) {}

    private final Problem problem;
    private final Program.Caller caller;
    private double[] padding;
    private Program.@Nullable Caller terminal;
    private Program.@Nullable Caller conditions;

    public Probe(Problem problem) {
        this.problem = problem;
        padding = problem.layout().point(new double[problem.dimension()], 0);
        Expr costate = Expr.input(problem.dimension());
        Expr weight = Expr.input(1);
        Problem.Formulas formulas = problem.formulas();
        Expr total = formulas.dynamics().dot(costate).plus(weight.times(formulas.cost()));
        caller = new Program(
                        List.of(problem.point(), problem.control(), costate, weight),
                        List.of(
                                formulas.dynamics(),
                                formulas.cost(),
                                Derivative.gradient(total, problem.point()).slice(0, problem.dimension()),
                                Derivative.gradient(total, problem.control())))
                .caller();
    }

    /**
     * Sets the inputs that later calls use when they are given only a state. At first they are the centres of their
     * ranges.
     */
    public void hold(double[] inputs) {
        padding = problem.layout().withInputs(padding, inputs);
    }

    private double[] padded(double[] leading) {
        double[] point = padding.clone();
        System.arraycopy(leading, 0, point, 0, Math.min(leading.length, point.length));
        return point;
    }

    public Sample at(double[] state, double[] control, double[] costate, double weight) {
        double[][] out = caller.call(padded(state), control, costate, new double[] {weight});
        return new Sample(out[0], out[1][0], out[2], out[3]);
    }

    public Sample at(double[] state, double[] control) {
        return at(state, control, new double[problem.dimension()], 1);
    }

    public Terminal terminal(double[] state) {
        Expr cost = problem.formulas().terminal();
        if (cost.isConstant()) {
            return new Terminal(cost.at(0), new double[problem.dimension()]);
        }
        if (terminal == null) {
            terminal = new Program(
                            List.of(problem.point()),
                            List.of(cost, problem.layout().state(Derivative.gradient(cost, problem.point()))))
                    .caller();
        }
        double[][] out = terminal.call(problem.layout().point(padded(state), problem.horizon()));
        return new Terminal(out[0][0], out[1]);
    }

    /**
     * Returns two arrays. The first holds the excess cᵢ of each constraint and then of each comparison in
     * {@code until}, which is at most 0 where it holds. The second is the gradient in the state of Σ weights(i)·cᵢ.
     */
    public double[][] conditions(double[] state, double[] control, IntToDoubleFunction weights) {
        List<Expr> all = Stream.of(problem.constraints(), problem.formulas().until())
                .flatMap(some -> some.excesses().stream())
                .toList();
        if (all.isEmpty()) {
            return new double[][] {{}, new double[problem.dimension()]};
        }
        int count = all.stream().mapToInt(Expr::size).sum();
        if (conditions == null) {
            Expr given = Expr.input(count);
            conditions = new Program(
                            List.of(problem.point(), problem.control(), given),
                            List.of(
                                    Expr.concat(all),
                                    problem.layout()
                                            .state(Derivative.pullBack(Expr.concat(all), given, problem.point()))))
                    .caller();
        }
        return conditions.call(padded(state), control, Vectors.of(count, weights));
    }

    /** The Jacobian of the dynamics: a row for each state, and a column for each state and then each control. */
    public SimpleMatrix jacobian(double[] state, double[] control) {
        int d = problem.dimension();
        SimpleMatrix jacobian = new SimpleMatrix(d, d + control.length);
        for (int i = 0; i < d; i++) {
            double[] unit = new double[d];
            unit[i] = 1;
            Sample row = at(state, control, unit, 0);
            jacobian.setRow(i, 0, row.byState());
            jacobian.setRow(i, d, row.byControl());
        }
        return jacobian;
    }
}
