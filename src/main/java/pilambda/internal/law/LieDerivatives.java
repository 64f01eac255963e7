package pilambda.internal.law;

import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Units;

/** Derivatives of a graph along the motion, and how far each control can move them. */
public final class LieDerivatives {
    /** A missing bound is taken to lie this many of the control's sizes from rest, so that {@link #reach} is finite. */
    private static final double OPEN = 1e3;

    private LieDerivatives() {}

    /** The derivative in time of a graph of the point. */
    public static Expr rate(Problem problem, Expr graph) {
        return Derivative.pushForward(graph, problem.dynamics().flow(), problem.point());
    }

    public static Expr atRest(Problem problem, Units units, Expr graph) {
        return problem.under(Expr.constant(units.rest()), graph);
    }

    /** For each control, the change in a graph for a change of that control by its size. */
    public static List<Expr> effects(Problem problem, Units units, Expr graph) {
        int p = problem.controls().size();
        return IntStream.range(0, p)
                .mapToObj(j -> Derivative.pushForward(
                        graph, Expr.constant(Vectors.moved(new double[p], j, units.control()[j])), problem.control()))
                .toList();
    }

    /**
     * The signed distance from control j's resting value to its lower (side −1) or upper (side 1) bound, in that
     * control's {@linkplain Units size}.
     */
    static double reach(Problem problem, Units units, int j, int side) {
        return (problem.controls().get(j).clip(units.rest()[j] + side * OPEN * units.control()[j]) - units.rest()[j])
                / units.control()[j];
    }

    /** The least that a graph of the point and the control can be made within the control's bounds, if it is taken as linear in the control. */
    public static Expr least(Problem problem, Units units, Expr graph) {
        List<Expr> effects = effects(problem, units, graph);
        return atRest(
                problem,
                units,
                IntStream.range(0, effects.size())
                        .mapToObj(j -> effects.get(j)
                                .times(reach(problem, units, j, -1))
                                .min(effects.get(j).times(reach(problem, units, j, 1))))
                        .reduce(graph, Expr::plus));
    }
}
