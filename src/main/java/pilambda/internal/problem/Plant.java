package pilambda.internal.problem;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;

/** A problem together with everything that has been worked out about it. */
public record Plant(Problem problem, Units units, Structure structure, Survey survey) {
    public static Plant analyse(Problem problem) {
        Probe probe = new Probe(problem);
        Units units = Units.measure(problem, probe);
        return new Plant(problem, units, Structure.of(problem, probe, units), Survey.of(problem, probe, units));
    }

    /** The Hamiltonian's true minimiser. */
    public Minimiser minimiser() {
        return new Minimiser(problem, structure, units, Expr.ZERO);
    }

    /** The best steady state's control, or else a resting one. */
    public double[] steadyControl() {
        return survey.equilibria().isEmpty()
                ? units.rest()
                : survey.equilibria().get(0).control();
    }

    /** The running cost, less the offset that keeps an undiscounted total finite. */
    public Expr runningCost() {
        return problem.formulas().cost().plus(-survey.offset());
    }

    /** The linear-quadratic regulator at the best steady state, clipped to the bounds; null if there is none. */
    public @Nullable Expr regulator() {
        Lqr lqr = survey.lqr();
        if (lqr == null) {
            return null;
        }
        Equilibrium at = survey.equilibria().get(0);
        int d = problem.dimension();
        Expr offset = problem.point().slice(0, d).minus(Expr.constant(at.state()));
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
