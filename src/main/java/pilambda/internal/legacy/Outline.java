package pilambda.internal.legacy;

import java.util.Arrays;
import pilambda.internal.formula.Expr;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/**
 * What is quickly found out about a problem, and all that its analysis starts from.
 *
 * @param problem as the user wrote it
 */
record Outline(Problem problem, Drift drift, Units units, Structure structure, Boundaries boundaries) {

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

    /** The offsets of a point's reduced state from a place. */
    public Offsets offsets(Expr from) {
        return Offsets.of(problem.states(), drift.reduced(problem.layout().state(problem.point())), from);
    }
}
