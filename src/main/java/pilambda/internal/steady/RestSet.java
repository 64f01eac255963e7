package pilambda.internal.steady;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Op;
import pilambda.internal.formula.Program;
import pilambda.internal.law.Minimiser;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.riccati.Equilibrium;
import pilambda.internal.riccati.Riccati;
import pilambda.internal.survey.Survey;
import pilambda.internal.survey.Units;

/**
 * A curve or surface of states at which the plant can rest at the least cost, such as a formation at any speed. It need
 * not be flat, so it is described by the formulas themselves. With u₀(x) the cheapest control, the <em>rest
 * residual</em> r(x) = (∇ₓl, g) at u₀ vanishes on the set, and is linear in the offset e nearby.
 *
 * <p>The Riccati solution changes along the set, so it is taken at a few places, the <em>anchors</em>. At each, eᵀPe is
 * rewritten as rᵀMr, which vanishes on all of the set. The value is a blend of these forms.
 *
 * <p>Far from the set r is no longer linear, and at a local maximum of the cost it can vanish again. So the value is
 * built on δ, the running cost above that of resting, which is rᵀDr near the set. Roughly, the value is
 * δ·(rᵀMr)/(rᵀDr).
 *
 * @param forms M and then D for each anchor, row by row
 * @param width the squared distance over which one anchor gives way to the next, in half-ranges
 * @param typical the mean of {@link #rawDistance} over typical starts
 */
public record RestSet(List<double[]> forms, double width, double typical) {
    /**
     * The weight of g beside ∇ₓl in the rest residual. The cost's gradient is nearer to linear than the dynamics are,
     * so g should count only in directions that the gradient misses.
     */
    private static final double RATE_WEIGHT = 1e-3;

    /** The step of a central difference, in half-ranges. */
    private static final double STEP = 1e-5;

    /**
     * Singular values of the rest residual's Jacobian below this share of its norm are taken as error of the
     * differences. The pseudo-inverse damps them.
     */
    private static final double NOISE = 1e-7;

    /**
     * Added to both δ and rᵀDr in their ratio. Where they are well below this, the ratio is 1 and the value is rᵀMr
     * alone.
     */
    private static final double LINEAR = 0.01;

    /**
     * The δ at which the anchors' weights are half way from depending on nearness to depending on the Riccati matrices.
     * As δ is about 1 at a typical start and quadratic, this is half a typical offset.
     */
    private static final double REMOTE = 0.25;

    /**
     * The weight of a term in δ² that is added to both rᵀMr and rᵀDr. At a local maximum of the cost both forms can
     * vanish, and this term keeps the value from vanishing with them.
     */
    private static final double HILLTOP = 0.1;

    /** A squared distance below this is rounding. */
    private static final double ON_THE_SET = 1e-9;

    /** Null if the formulas do not describe the set, as when its control is not the cheapest one. */
    static @Nullable RestSet through(Survey survey, List<Equilibrium> anchors, double[][] starts) {
        Expr point = survey.problem().point();
        Expr distance = rawDistance(survey, anchors.get(0));
        Program.Caller caller = new Program(
                        List.of(point),
                        List.of(
                                restResidual(survey, anchors.get(0)),
                                distance,
                                Derivative.gradient(excess(survey, anchors.get(0)), point)))
                .caller();
        double typical = Vectors.mean(Vectors.of(starts.length, k -> caller.call(starts[k])[1][0]));
        if (!anchors.stream()
                .allMatch(at -> Math.abs(caller.call(survey.problem().layout().point(at.state(), 0))[1][0])
                        < ON_THE_SET * typical)) {
            return null;
        }
        double width = Vectors.median(anchors.stream()
                .mapToDouble(at -> anchors.stream()
                        .filter(other -> !other.equals(at))
                        .mapToDouble(other -> separation(survey, at.state(), other.state()))
                        .min()
                        .orElseThrow())
                .toArray());
        return new RestSet(
                anchors.stream()
                        .flatMap(at -> forms(survey, caller, at, typical))
                        .toList(),
                width,
                typical);
    }

    /** The squared distance between two states, in half-ranges. */
    static double separation(Survey survey, double[] a, double[] b) {
        double[] offset = Vectors.of(
                a.length,
                i -> survey.problem().states().get(i).difference(a[i], b[i])
                        / survey.units().state()[i]);
        return Vectors.dot(offset, offset);
    }

    /** The norm of an anchor's Riccati matrix in half-ranges, which is large where the control has little effect. */
    static double size(Survey survey, Equilibrium at) {
        return scaledRiccati(survey, at).normF();
    }

    private static SimpleMatrix scaledRiccati(Survey survey, Equilibrium at) {
        double[] half = survey.units().state();
        double[] p = requireNonNull(at.lqr()).matrix();
        int d = half.length;
        return new SimpleMatrix(d, d, true, Vectors.of(d * d, k -> p[k] * half[k / d] * half[k % d]));
    }

    /**
     * M and D for one anchor. With J the Jacobian of the rest residual, the offset is J⁺r, and so M = J⁺ᵀPJ⁺. D comes
     * likewise from half of δ's Hessian.
     */
    private static Stream<double[]> forms(Survey survey, Program.Caller caller, Equilibrium at, double typical) {
        double[] half = survey.units().state();
        int d = half.length;
        SimpleMatrix jacobian = new SimpleMatrix(2 * d, d);
        SimpleMatrix curvature = new SimpleMatrix(d, d);
        double[] point = survey.problem().layout().point(at.state(), 0);
        for (int i :
                IntStream.range(0, d).filter(k -> !survey.cyclic().isPivot(k)).toArray()) {
            double[][] above = caller.call(Vectors.moved(point, i, STEP * half[i]));
            double[][] below = caller.call(Vectors.moved(point, i, -STEP * half[i]));
            jacobian.setColumn(i, 0, Vectors.of(2 * d, k -> (above[0][k] - below[0][k]) / (2 * STEP)));
            curvature.setColumn(i, 0, Vectors.of(d, k -> (above[2][k] - below[2][k]) * half[k] / (4 * STEP * typical)));
        }
        SimpleMatrix normal = jacobian.transpose().mult(jacobian);
        SimpleMatrix inverse = normal.plus(NOISE * NOISE * normal.trace(), SimpleMatrix.identity(d))
                .solve(jacobian.transpose());

        return Stream.of(
                        scaledRiccati(survey, at),
                        Riccati.absolute(curvature.plus(curvature.transpose()).scale(0.5)))
                .map(form ->
                        inverse.transpose().mult(form).mult(inverse).getDDRM().getData());
    }

    /** A graph of the reduced problem, at the reduced state and the cheapest control. */
    private static Expr idle(Survey survey, Equilibrium best, Expr graph) {
        Problem problem = survey.problem();
        Expr control = survey.structure().isClosedForm(problem)
                ? new Minimiser(survey, Expr.ZERO).cheapest()
                : Expr.constant(best.control());
        return Graphs.substitute(
                problem.under(control, graph),
                Map.of(problem.point(), survey.cyclic().reduced(problem.point())));
    }

    private static Expr speed(Survey survey) {
        return survey.reduced()
                .formulas()
                .dynamics()
                .divide(Expr.constant(survey.units().rate()));
    }

    private static Expr restResidual(Survey survey, Equilibrium best) {
        Units units = survey.units();
        Expr slope = Derivative.gradient(
                        survey.reduced().formulas().cost(), survey.problem().point())
                .slice(0, units.state().length)
                .times(Expr.constant(units.state()))
                .times(1 / units.cost());
        return idle(survey, best, Expr.concat(slope, speed(survey).times(RATE_WEIGHT)));
    }

    /**
     * δ: the running cost above that of resting, in typical costs. Unlike the rest residual, it does not vanish at a
     * local maximum of the cost.
     */
    private static Expr excess(Survey survey, Equilibrium best) {
        Problem problem = survey.problem();
        Expr least = Graphs.substitute(
                problem.formulas().cost(),
                Map.of(
                        problem.point(),
                        Expr.constant(problem.layout().point(best.state(), 0)),
                        problem.control(),
                        Expr.constant(best.control())));
        return idle(
                survey,
                best,
                survey.reduced()
                        .formulas()
                        .cost()
                        .minus(least)
                        .times(1 / survey.units().cost())
                        .abs());
    }

    /**
     * δ plus the mean square of the scaled rates. The sum vanishes only on the set, and serves as a squared distance
     * from it.
     */
    private static Expr rawDistance(Survey survey, Equilibrium best) {
        return excess(survey, best)
                .plus(idle(
                        survey,
                        best,
                        speed(survey)
                                .square()
                                .sum()
                                .times(1.0 / survey.problem().dimension())));
    }

    /** The squared distance from the set as a graph of the point, typical starts being at 1. */
    public Expr distance(Survey survey, List<Equilibrium> anchors) {
        return rawDistance(survey, anchors.get(0)).times(1 / typical);
    }

    /**
     * The Riccati value above that of resting, as a graph of the point. Near the set, the anchors are weighted by a
     * softmax of their nearness. Far from it, nearness says little about where the state will come to rest, so the
     * weight shifts to the anchors with the smallest Riccati matrices.
     */
    public Expr quadraticTerm(Survey survey, List<Equilibrium> anchors) {
        Expr restResidual = restResidual(survey, anchors.get(0));
        double[] ruler = Vectors.of(
                survey.problem().dimension(), i -> Math.pow(survey.units().state()[i], -2) / width);
        List<Expr> distances = anchors.stream()
                .map(at -> survey.offsets(Expr.constant(at.state())).form(ruler))
                .toList();
        Expr excess = excess(survey, anchors.get(0)).times(1 / typical);
        Expr remoteness = excess.times(1 / REMOTE).plus(1);
        double[] sizes = anchors.stream().mapToDouble(at -> size(survey, at)).toArray();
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
                        .mapToObj(k -> restResidual.dot(
                                Expr.matrix(restResidual.size(), restResidual.size(), forms.get(2 * k + which))
                                        .product(restResidual)))
                        .toList()))
                .divide(weights.sum());
        Expr hilltop = excess.square().times(HILLTOP);
        double ratio = survey.units().cost() * survey.units().crossingTime();
        return blend.apply(0)
                .plus(hilltop.times(ratio))
                .times(excess.plus(LINEAR))
                .divide(blend.apply(1).plus(hilltop).plus(LINEAR));
    }
}
