package pilambda.internal.problem;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;

/** A problem together with everything that has been worked out about it. */
public record Plant(Problem problem, Units units, Structure structure, ProblemAnalysis analysis) {
    public static Plant analyse(Problem problem) {
        Probe probe = new Probe(problem);
        Units units = Units.measure(problem, probe);
        return new Plant(
                problem, units, Structure.of(problem, probe, units), ProblemAnalysis.of(problem, probe, units));
    }

    public Termination termination() {
        return analysis.termination();
    }

    /** A typical size of the value: what a typical running cost adds up to over the problem's time scale. */
    public double valueUnit() {
        return units.cost() * analysis.time();
    }

    /** The best steady state, or else the centre of the ranges. */
    public double[] steadyState() {
        return analysis.equilibria().isEmpty()
                ? Axis.collect(problem.states(), Axis::middle)
                : analysis.equilibria().get(0).state();
    }

    /** The Hamiltonian's true minimiser. */
    public Minimiser minimiser() {
        return new Minimiser(problem, structure, units, Expr.ZERO);
    }

    /** The best steady state's control, or else a resting one. */
    public double[] steadyControl() {
        return analysis.equilibria().isEmpty()
                ? units.rest()
                : analysis.equilibria().get(0).control();
    }

    /** The running cost, less the offset that keeps an undiscounted total finite. */
    public Expr runningCost() {
        return problem.formulas().cost().plus(-analysis.offset());
    }

    /** The linear-quadratic regulator at the best steady state, clipped to the bounds; null if there is none. */
    public @Nullable Expr regulator() {
        Lqr lqr = analysis.lqr();
        if (lqr == null) {
            return null;
        }
        Equilibrium at = analysis.equilibria().get(0);
        int d = problem.dimension();
        Expr offset = problem.layout().state(problem.point()).minus(Expr.constant(at.state()));
        List<Expr> parts = IntStream.range(0, d)
                .mapToObj(i -> {
                    Axis axis = problem.states().get(i);
                    return new Axis(axis.name(), -axis.half(), axis.half(), axis.periodic()).wrap(offset.component(i));
                })
                .toList();
        Expr correction = Expr.matrix(at.control().length, d, lqr.gain())
                .product(problem.states().stream().anyMatch(Axis::periodic) ? Expr.concat(parts) : offset);
        return Expr.constant(at.control()).minus(correction).clip(problem.lowerBounds(), problem.upperBounds());
    }
}
