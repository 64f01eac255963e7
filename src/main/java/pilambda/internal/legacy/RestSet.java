package pilambda.internal.legacy;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Op;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;

/**
 * A curve or surface of states at which the plant can rest at the least cost, such as a formation at any speed. It need
 * not be flat, so it is described by the formulas themselves. With u₀(x) the cheapest control, the <em>unrest</em>
 * r(x) = (∇ₓl, g) at u₀ vanishes on it, and is linear in the offset nearby.
 *
 * <p>The Riccati solution changes along the set. At each of a few anchors, eᵀPe is rewritten as rᵀMr, which vanishes on
 * all of the set. The value is a blend of these. Far away the unrest is no longer linear, and on a hilltop of the cost it
 * vanishes again. So there it gives only the value's ratio to the running cost's excess δ, which is rᵀDr nearby.
 *
 * @param forms M and then D for each anchor, row by row
 * @param width the squared distance over which one anchor gives way to the next, in half-ranges
 * @param typical the mean of the raw distance from the set over typical starts
 */
record RestSet(List<double[]> forms, double width, double typical) {
    /** The gradient of the cost is nearer to linear than the dynamics are, so rates only make up for what it misses. */
    private static final double RATE_WEIGHT = 1e-3;

    /** Within this squared distance of the set, the value is rᵀMr alone. */
    private static final double LINEAR = 0.01;

    /** The squared distance from the set at which a state is half remote: half of a typical offset. */
    private static final double REMOTE = 0.25;

    /** The weight of δ² beside the two forms, which takes over on a hilltop. */
    private static final double HILLTOP = 0.1;

    /** The size of an anchor's Riccati matrix in half-ranges, which is large where the control has little hold. */
    static double size(Outline outline, Equilibrium at) {
        return scaledRiccati(outline, at).normF();
    }

    private static SimpleMatrix scaledRiccati(Outline outline, Equilibrium at) {
        double[] half = outline.units().state();
        double[] p = requireNonNull(at.lqr()).matrix();
        int d = half.length;
        return new SimpleMatrix(d, d, true, Vectors.of(d * d, k -> p[k] * half[k / d] * half[k % d]));
    }

    /** A graph of the reduced problem, at the reduced state and the cheapest control. */
    private static Expr idle(Outline outline, Equilibrium best, Expr graph) {
        Problem problem = outline.problem();
        Expr control = outline.structure().isClosedForm(problem)
                ? new Minimiser(outline, Expr.ZERO).cheapest()
                : Expr.constant(best.control());
        return Graphs.substitute(
                problem.under(control, graph),
                Map.of(problem.point(), outline.drift().reduced(problem.point())));
    }

    private static Expr speed(Outline outline) {
        return outline.reduced()
                .formulas()
                .dynamics()
                .divide(Expr.constant(outline.units().rate()));
    }

    private static Expr unrest(Outline outline, Equilibrium best) {
        Units units = outline.units();
        Expr slope = Derivative.gradient(
                        outline.reduced().formulas().cost(), outline.problem().point())
                .slice(0, units.state().length)
                .times(Expr.constant(units.state()))
                .times(1 / units.cost());
        return idle(outline, best, Expr.concat(slope, speed(outline).times(RATE_WEIGHT)));
    }

    /** The running cost above that of resting, in its unit. Unlike the unrest, it does not vanish on a hilltop. */
    private static Expr excess(Outline outline, Equilibrium best) {
        Problem problem = outline.problem();
        Expr least = Graphs.substitute(
                problem.formulas().cost(),
                Map.of(
                        problem.point(),
                        Expr.constant(problem.layout().point(best.state(), 0)),
                        problem.control(),
                        Expr.constant(best.control())));
        return idle(
                outline,
                best,
                outline.reduced()
                        .formulas()
                        .cost()
                        .minus(least)
                        .times(1 / outline.units().cost())
                        .abs());
    }

    /** That excess plus the squared speed, which together vanish on the set alone. */
    private static Expr rawDistance(Outline outline, Equilibrium best) {
        return excess(outline, best)
                .plus(idle(
                        outline,
                        best,
                        speed(outline)
                                .square()
                                .sum()
                                .times(1.0 / outline.problem().dimension())));
    }

    /** The squared distance from the set as a graph of the point, typical starts being at 1. */
    Expr distance(Outline outline, List<Equilibrium> anchors) {
        return rawDistance(outline, anchors.get(0)).times(1 / typical);
    }

    /**
     * The Riccati value above that of resting, as a graph of the point. Near the set, anchors count by a softmax of
     * their nearness. Far from it, nearness says little about where the state will come to rest, and those count most at
     * which the control has most hold.
     */
    Expr bowl(Outline outline, List<Equilibrium> anchors) {
        Expr unrest = unrest(outline, anchors.get(0));
        double[] ruler = Vectors.of(
                outline.problem().dimension(), i -> Math.pow(outline.units().state()[i], -2) / width);
        List<Expr> distances = anchors.stream()
                .map(at -> outline.offsets(Expr.constant(at.state())).form(ruler))
                .toList();
        Expr excess = excess(outline, anchors.get(0)).times(1 / typical);
        Expr remoteness = excess.times(1 / REMOTE).plus(1);
        double[] sizes = anchors.stream().mapToDouble(at -> size(outline, at)).toArray();
        Expr handicap = Expr.constant(Vectors.of(
                        sizes.length, k -> 2 * Math.log(sizes[k] / Vectors.quantile(sizes, 0))))
                .times(Expr.ONE.minus(Expr.ONE.divide(remoteness)));
        Expr weights = distances.stream()
                .reduce(Expr::min)
                .orElseThrow()
                .minus(Expr.concat(distances))
                .divide(remoteness)
                .minus(handicap)
                .apply(Op.EXP);
        IntFunction<Expr> blend = which -> weights.dot(Expr.concat(IntStream.range(0, anchors.size())
                        .mapToObj(k -> unrest.dot(Expr.matrix(unrest.size(), unrest.size(), forms.get(2 * k + which))
                                .product(unrest)))
                        .toList()))
                .divide(weights.sum());
        Expr hilltop = excess.square().times(HILLTOP);
        double ratio = outline.units().cost() * outline.units().crossingTime();
        return blend.apply(0)
                .plus(hilltop.times(ratio))
                .times(excess.plus(LINEAR))
                .divide(blend.apply(1).plus(hilltop).plus(LINEAR));
    }
}
