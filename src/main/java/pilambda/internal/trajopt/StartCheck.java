package pilambda.internal.trajopt;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Program;
import pilambda.internal.input.Failure;
import pilambda.internal.numerics.Spline;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;

/** Deals with the starts that need no optimiser. */
final class StartCheck {
    private StartCheck() {}

    /**
     * The trajectory of no length if the start is in the target, and otherwise null.
     *
     * @throws Failure if the start breaks a constraint, whatever the control is
     */
    static @Nullable OptimalTrajectory of(Formulation formulation, double[] start) {
        Problem problem = formulation.problem();
        double[] control = formulation.units().rest();
        double[][] seen = formulation.truth().caller().call(start, control);
        int[] degrees = Graphs.degrees(problem.constraints().excess(), problem.control());
        String broken = problem.constraints()
                .quoted(i -> degrees[i] == 0
                        && seen[1][i] > Route.BROKEN * formulation.limitScales()[i]);
        if (!broken.isEmpty()) {
            throw new Failure("no feasible trajectory exists: the start breaks " + broken);
        }
        if (!(seen[2][0] <= 0)) {
            return null;
        }
        int d = problem.dimension();
        Expr terminal = problem.formulas().terminal();
        double[][] paid = new Program(
                        List.of(problem.point()), List.of(terminal, Derivative.gradient(terminal, problem.point())))
                .caller()
                .call(start);
        double[] costate = Arrays.copyOf(paid[1], d);
        Spline still = new Spline(
                List.of(new Spline.Knot(0, Vectors.join(Arrays.copyOf(start, d), new double[1]), new double[d + 1])));
        OptimalTrajectory.Piece piece = new OptimalTrajectory.Piece(
                0, 1, still, Vectors.join(control, control), Vectors.join(costate, costate));
        return new OptimalTrajectory(
                problem,
                start,
                List.of(piece),
                paid[0][0],
                paid[0][0],
                0,
                0,
                0,
                new double[problem.manoeuvre().atEnd().size()]);
    }
}
