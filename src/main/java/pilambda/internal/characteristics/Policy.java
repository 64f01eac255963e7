package pilambda.internal.characteristics;

import pilambda.internal.controller.CompiledValue;
import pilambda.internal.controller.ValueFunction;
import pilambda.internal.formula.Expr;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;

/**
 * A closed loop together with its value estimate.
 *
 * @param softness for each control, how much its switch is smoothed; all 0 for the law as deployed
 */
public record Policy(ClosedLoop loop, ValueFunction value, double[] softness) {
    /** The law as deployed. */
    public static Policy of(Plant plant, ValueFunction value) {
        return of(ClosedLoop.greedy(plant), value);
    }

    /** A loop with no switch smoothed. */
    public static Policy of(ClosedLoop loop, ValueFunction value) {
        return new Policy(
                loop, value, new double[loop.plant().problem().controls().size()]);
    }

    public Policy softened(double[] other) {
        return new Policy(loop, value, other);
    }

    /** A law given by a formula, with no value estimate. */
    public static Policy fixed(Plant plant, Expr control) {
        return new Policy(
                ClosedLoop.fixed(plant, control),
                new CompiledValue(plant.problem().point(), Expr.ZERO),
                new double[control.size()]);
    }

    public Plant plant() {
        return loop.plant();
    }

    public Problem problem() {
        return plant().problem();
    }
}
