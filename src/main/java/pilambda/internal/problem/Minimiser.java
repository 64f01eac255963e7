package pilambda.internal.problem;

import java.util.Arrays;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.formula.Expr;

/**
 * The control that minimises the Hamiltonian, as a graph of the point and λ. Training, deployment and every export
 * render this one description.
 */
public final class Minimiser {
    private final Problem problem;
    private final Structure structure;
    private final Units units;
    private final Expr costate;
    private final Objective objective;
    private final Expr control;

    /**
     * @param penalty a term in the control added to H, by which training smooths a switch; zero for the true law
     */
    public Minimiser(Problem problem, Structure structure, Units units, Expr penalty) {
        this.problem = problem;
        this.structure = structure;
        this.units = units;
        this.costate = Expr.input(problem.pointSize());
        this.objective = new Objective(
                problem.hamiltonian(costate).plus(penalty),
                problem.control(),
                problem.lowerBounds(),
                problem.upperBounds());
        this.control = at(costate);
    }

    /** The input that stands for λ in {@link #control()} and {@link #response}. */
    public Expr costate() {
        return costate;
    }

    public Expr control() {
        return control;
    }

    /** The minimiser where λ is some other graph of the point. */
    public Expr at(Expr lambda) {
        Objective h = objective.with(costate, lambda);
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

    /** ∇ᵤH, as a graph of the point, the control and {@link #costate()}. */
    public Expr slope() {
        return objective.slope(problem.control());
    }

    /**
     * The z with Daᵀw = −∇ₓ(∇ᵤH·z), by the implicit function theorem: (∇ᵤ²H)⁻¹w on the controls that are free to move,
     * and 0 on those held by a bound or a kink.
     */
    public Expr response(Expr w) {
        Expr u = problem.control();
        Expr curvature = structure.coupled() ? Expr.filled(u.size(), 1) : objective.diagonal(u);
        Expr size = Expr.constant(units.control());
        Expr room = u.minus(problem.lowerBounds())
                .min(problem.upperBounds().minus(u))
                .minus(size.times(1e-9))
                .min(curvature);
        if (structure.degree() > 2 && !structure.coupled()) {
            room = room.min(curvature.times(size).times(1e-6).minus(slope().abs()));
        }
        return structure.coupled()
                ? solve(objective, u, w, room.ifPositive(Expr.ONE, Expr.ZERO))
                : room.ifPositive(w.divide(curvature), Expr.ZERO);
    }
}
