package pilambda.internal.legacy;

import java.util.stream.IntStream;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;

/**
 * How the Hamiltonian depends on the control, which decides how it is minimised.
 *
 * @param degree 1, 2 or {@link Graphs#NONLINEAR}
 * @param coupled whether the slope for one control depends on another
 * @param convex whether H is convex in the control for every λ
 * @param flat the controls in which H has no curvature, or is linear in one function of each, so that the optimal one jumps
 */
record Structure(int degree, boolean coupled, boolean convex, boolean[] flat) {

    /** In multiples of a control's size: a step that shows curvature, and two places far out. */
    private static final double STEP = 1e-2;

    public boolean jumps() {
        return IntStream.range(0, flat.length).anyMatch(j -> flat[j]);
    }

    /** Whether the running cost leaves some open control without limit. */
    static boolean needsNoise(Problem problem, Units units) {
        Probe probe = new Probe(problem);
        double[] point = Draws.start(problem, Draws.STRUCTURE);
        return IntStream.range(0, units.rest().length).anyMatch(j -> {
            Axis axis = problem.controls().get(j);
            return !axis.isBounded()
                    && probe.at(point, units.rest()).byControl()[j]
                            == probe.at(
                                            point,
                                            Vectors.moved(
                                                    units.rest(),
                                                    j,
                                                    (Double.isFinite(axis.high()) ? -STEP : STEP) * units.control()[j]))
                                    .byControl()[j];
        });
    }

    /** Whether the minimiser is the solution of a linear system. */
    boolean isLinearSolve(Problem problem) {
        return degree == 2
                && convex
                && problem.controls().stream()
                        .allMatch(axis -> Double.isInfinite(axis.low()) && Double.isInfinite(axis.high()));
    }

    /** Whether that system has a fixed matrix. */
    boolean isConstantGain(Problem problem) {
        Expr slope = Derivative.gradient(problem.formulas().cost(), problem.control());
        return isLinearSolve(problem)
                && !problem.noise().dependsOnControl()
                && !Graphs.depends(
                        Derivative.pullBack(slope, Expr.input(flat.length), problem.control()), problem.point());
    }

    /** Whether the minimiser is a formula with derivatives, and not the result of a search or a switch. */
    boolean isClosedForm(Problem problem) {
        return degree == 2 && !jumps() && (!coupled || isLinearSolve(problem));
    }
}
