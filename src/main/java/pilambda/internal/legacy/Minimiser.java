package pilambda.internal.legacy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/**
 * The control that minimises the Hamiltonian within the bounds and the constraints, as a graph of the point and λ. Training, deployment and every export
 * render this one description.
 */
final class Minimiser {

    /** A value whose slope changes by this share over half a range is all but linear. */
    private static final double LEAST_CURVATURE = 0.01;

    private final Problem problem;
    private final Structure structure;
    private final Units units;
    private final Expr costate;
    private final Objective objective;
    private final @Nullable SafetyFilter filter;
    private final Expr control;

    /**
     * @param penalty a term in the control added to H, by which training smooths a switch; zero for the true law
     */
    public Minimiser(Outline outline, Expr penalty) {
        this(
                outline,
                outline.structure(),
                costate -> outline.problem()
                        .hamiltonian(convexWhereNeeded(outline, costate))
                        .plus(penalty));
    }

    private Minimiser(Outline outline, Structure structure, UnaryOperator<Expr> function) {
        this.problem = outline.problem();
        this.structure = structure;
        this.units = outline.units();
        this.costate = Expr.input(problem.costateSize());
        this.objective =
                new Objective(function.apply(costate), problem.control(), problem.lowerBounds(), problem.upperBounds());
        this.filter = outline.boundaries().limits().stream().anyMatch(limit -> limit.order() >= 0)
                ? new SafetyFilter(outline)
                : null;
        this.control = at(costate);
    }

    /**
     * If only its noise limits an open control, as with an investor's leverage, the true value is convex. A fit need not be,
     * so there the Hessian's diagonal is made positive, and no less than a small share of what the gradient suggests.
     */
    private static Expr convexWhereNeeded(Outline outline, Expr costate) {
        Problem problem = outline.problem();
        int[] steered = problem.noise().controlled();
        if (steered.length == 0 || !Structure.needsNoise(problem, outline.units())) {
            return costate;
        }
        int size = problem.pointSize();
        Units units = outline.units();
        List<Expr> parts = new ArrayList<>(List.of(costate.slice(0, size)));
        for (int k = 0; k < steered.length; k++) {
            int i = steered[k];
            Expr row = costate.slice((k + 1) * size, size);
            double half = units.state()[i];
            Expr least = costate.component(i)
                    .abs()
                    .plus(LEAST_CURVATURE * LEAST_CURVATURE * units.cost() * units.crossingTime() / half)
                    .times(LEAST_CURVATURE / half);
            parts.add(Expr.constant(Vectors.moved(new double[size], i, 1))
                    .ifPositive(row.abs().max(least), row));
        }
        return Expr.concat(parts);
    }

    /** The control nearest to a law that keeps the constraints. It makes no use of λ. */
    public static Minimiser nearest(Outline outline, Expr law) {
        Expr distance = outline.problem()
                .control()
                .minus(law)
                .divide(Expr.constant(outline.units().control()))
                .square()
                .sum();
        return new Minimiser(outline, new Structure(2, false, true, new boolean[law.size()]), unused -> distance);
    }

    /** The input that stands for λ in {@link #control()} and the response. */
    public Expr costate() {
        return costate;
    }

    public Expr control() {
        return control;
    }

    /** The minimiser where λ is some other graph of the point. */
    public Expr at(Expr lambda) {
        Objective h = objective.with(costate, lambda);
        return filter == null ? withinBounds(h) : filter.filtered(withinBounds(h), h);
    }

    /** The minimiser for λ = 0, with no regard to the constraints. */
    Expr cheapest() {
        return withinBounds(objective.with(costate, Expr.filled(costate.size(), 0)));
    }

    private Expr withinBounds(Objective h) {
        Expr zero = Expr.filled(problem.controls().size(), 0);
        if (structure.degree() <= 2 && !structure.coupled()) {
            return separate(h.slope(zero), h.diagonal(zero));
        }
        if (structure.isLinearSolve(problem)) {
            return solve(h, zero, h.slope(zero), Expr.filled(zero.size(), 1)).negate();
        }
        Search search = new Search(problem, units, h);
        Expr start = structure.convex() ? Expr.constant(units.rest()) : search.scan(structure.coupled());
        return structure.coupled() ? search.newton(start) : search.bisect(start, !structure.convex());
    }

    /** Each control minimises slope·u + curvature·u²/2 alone. Without curvature that is a bound, or a tie. */
    private Expr separate(Expr slope, Expr curvature) {
        Expr low = problem.lowerBounds();
        Expr high = problem.upperBounds();
        Expr interior = slope.negate().divide(curvature).clip(low, high);
        if (curvature.isConstant() && Arrays.stream(curvature.data()).allMatch(value -> value > 0)) {
            return interior;
        }
        Expr middle = Expr.constant(Axis.collect(problem.controls(), Axis::middle));
        Expr tilt = slope.plus(curvature.times(middle));
        Expr edge = tilt.ifPositive(
                low, tilt.negate().ifPositive(high, curvature.negate().ifPositive(low, middle)));
        return curvature.ifPositive(interior, edge);
    }

    private Expr solve(Objective h, Expr at, Expr right, Expr free) {
        if (!structure.isConstantGain(problem)) {
            return Elimination.solve(h.hessian(at), right, free);
        }
        int p = right.size();
        SimpleMatrix inverse =
                new SimpleMatrix(p, p, true, Expr.concat(h.hessian(at)).data()).invert();
        return Expr.matrix(p, p, inverse.getDDRM().getData()).product(right);
    }
}
