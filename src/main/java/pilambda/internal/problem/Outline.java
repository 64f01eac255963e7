package pilambda.internal.problem;

import pilambda.internal.formula.Expr;
import pilambda.internal.input.Node;

/**
 * What is quickly found out about a problem, and all that its analysis starts from.
 *
 * @param problem as the user wrote it
 */
public record Outline(Problem problem, Drift drift, Units units, Structure structure) {
    /** Refuses a problem whose Hamiltonian has no minimum, naming the place of its formulas or of its cost. */
    public static Outline of(Problem problem, Node formulas, Node cost) {
        Probe probe = formulas.placing(() -> new Probe(problem));
        Units units = formulas.placing(() -> Units.measure(problem, probe));
        Structure structure = cost.placing(() -> Structure.of(problem, probe, units));
        Drift drift = new DriftSearch(problem, probe, units).find();
        Problem reduced = drift.reduce(problem);
        return new Outline(
                problem,
                drift,
                drift.isEmpty() || drift.directions().size() == problem.dimension()
                        ? units
                        : Units.measure(reduced, new Probe(reduced)),
                structure);
    }

    /** The problem of the reduced state. */
    Problem reduced() {
        return drift.reduce(problem);
    }

    /** The offsets of a point's reduced state from a place. */
    public Offsets offsets(Expr from) {
        return Offsets.of(problem.states(), drift.reduced(problem.layout().state(problem.point())), from);
    }
}
