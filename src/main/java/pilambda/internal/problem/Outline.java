package pilambda.internal.problem;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Node;
import pilambda.internal.numerics.Vectors;

/**
 * What is quickly found out about a problem, and all that its analysis starts from.
 *
 * @param problem as the user wrote it
 */
public record Outline(Problem problem, Drift drift, Units units, Structure structure, Boundaries boundaries) {
    /** Refuses a problem whose Hamiltonian has no minimum, naming the place of its formulas or of its cost. */
    public static Outline of(Problem problem, Node formulas, Node cost) {
        Probe probe = formulas.placing(() -> new Probe(problem));
        Units units = formulas.placing(() -> Units.measure(problem, probe));
        Structure structure = cost.placing(() ->
                problem.noise().isSteered() ? steeredStructure(problem, units) : Structure.of(problem, probe, units));
        BoundarySurvey survey = new BoundarySurvey(problem, units);
        Boundaries boundaries =
                survey.withSingularities(new Outline(problem, Drift.NONE, units, structure, survey.measure(formulas)));
        Drift drift = drift(problem, probe, units);
        Problem reduced = drift.reduce(problem);
        return new Outline(
                problem,
                drift,
                drift.isEmpty() || drift.directions().size() == problem.dimension()
                        ? units
                        : Units.measure(reduced, new Probe(reduced)),
                structure,
                boundaries);
    }

    /** The Hamiltonian has the structure that it would have for any convex value whose Hessian couples all the states. */
    private static Structure steeredStructure(Problem problem, Units units) {
        double[] half = units.state();
        List<Expr> rows = Arrays.stream(problem.noise().steered())
                .mapToObj(i -> Expr.constant(Vectors.of(half.length, k -> (k == i ? 2 : 1) / (half[i] * half[k]))))
                .toList();
        Problem convex = priced(problem, problem.noise().steeredTerm(rows), units);
        return Structure.of(convex, new Probe(convex), units);
    }

    /** No direction drifts along which the noise changes. */
    private static Drift drift(Problem problem, Probe probe, Units units) {
        if (!problem.hasNoise()) {
            return new DriftSearch(problem, probe, units).find();
        }
        Problem seeing = priced(
                problem,
                problem.noise()
                        .at(problem.noise().mixture())
                        .divide(Expr.constant(units.state()))
                        .square()
                        .sum(),
                units);
        return new DriftSearch(seeing, new Probe(seeing), units).find();
    }

    /** The problem with a rate of variance, in half-ranges, added to its running cost. */
    private static Problem priced(Problem problem, Expr variance, Units units) {
        return problem.with(problem.formulas()
                .withCost(problem.formulas().cost().plus(variance.times(units.cost() * units.crossingTime()))));
    }

    /** The problem of the reduced state. */
    Problem reduced() {
        return drift.reduce(problem);
    }

    /** The same with the inputs as states that stand still, which is how a Riccati solution along a horizon sees them. */
    public Outline inputsAsStates() {
        if (!problem.layout().hasInputs()) {
            return this;
        }
        double[] halves = Axis.collect(problem.layout().inputs(), Axis::half);
        double time = units.crossingTime();
        Drift wider = new Drift(drift.directions().stream()
                .map(one -> new Drift.Direction(
                        one.pivot(), one.centre(), Arrays.copyOf(one.shift(), one.shift().length + halves.length)))
                .toList());
        Units more = new Units(
                Vectors.join(units.state(), halves),
                units.control(),
                units.rest(),
                Vectors.join(units.rate(), Vectors.of(halves.length, i -> halves[i] / time)),
                units.cost(),
                units.leastCost());
        return new Outline(problem.inputsAsStates(), wider, more, structure, boundaries);
    }

    /** The same with no barrier for the constraints beyond an order. */
    public Outline guardedUpTo(int order) {
        return withLimits(one -> one.order() <= order
                ? one
                : new Boundaries.Limit(one.scale(), Boundaries.UNREACHED, one.rate(), one.stride(), false));
    }

    /** The same with barriers of order 1 that are so many times as fast. A bounded control could not follow faster ones of higher order. */
    public Outline hastened(double factor) {
        return withLimits(one -> one.order() != 1
                ? one
                : new Boundaries.Limit(one.scale(), 1, one.rate() * factor, one.stride(), one.singular()));
    }

    private Outline withLimits(UnaryOperator<Boundaries.Limit> change) {
        List<Boundaries.Limit> limits = boundaries.limits().stream().map(change).toList();
        return new Outline(problem, drift, units, structure, new Boundaries(limits, boundaries.targetScales()));
    }

    /** The offsets of a point's reduced state from a place. */
    public Offsets offsets(Expr from) {
        return Offsets.of(problem.states(), drift.reduced(problem.layout().state(problem.point())), from);
    }
}
