package pilambda.internal.characteristics;

import static java.util.Objects.requireNonNull;

import pilambda.internal.controller.CompiledValue;
import pilambda.internal.controller.LawKind;
import pilambda.internal.controller.ValueFunction;
import pilambda.internal.formula.Expr;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;

/**
 * A closed loop together with its value estimate.
 *
 * @param softness for each control, how much its switch is smoothed; all 0 for the law as deployed
 */
public record Policy(ClosedLoop loop, ValueFunction value, double[] softness) {
    /** The minimiser of the Hamiltonian, with no switch smoothed. */
    public static Policy of(Plant plant, ValueFunction value) {
        return of(ClosedLoop.greedy(plant), value);
    }

    /** A model's law as deployed. */
    public static Policy of(Plant plant, LawKind kind, ValueFunction value) {
        return switch (kind) {
            case MINIMISER -> of(plant, value);
            case LQR -> of(ClosedLoop.fixed(plant, requireNonNull(plant.regulator())), value);
        };
    }

    /** Whether some control jumps, so that the closed loop may slide along a surface. */
    public boolean switches() {
        return loop.isGreedy()
                && plant().structure().jumps()
                && Vectors.norm(softness) == 0
                && loop.scenario().period() == 0;
    }

    /** A loop with no switch smoothed. */
    public static Policy of(ClosedLoop loop, ValueFunction value) {
        return new Policy(
                loop, value, new double[loop.plant().problem().controls().size()]);
    }

    public Policy under(Scenario scenario) {
        return scenario.isNominal() ? this : new Policy(loop.under(scenario), value, softness);
    }

    /** A law given by a formula, in this one's scenario. Under noise it keeps the value, which takes variance out of its cost too. */
    public Policy replacedBy(Expr control) {
        Policy other = fixed(loop.model(), control).under(loop.scenario());
        return isNoisy() ? of(other.loop, value) : other;
    }

    /** Whether the plant has noise, or the model that the law was made for. */
    public boolean isNoisy() {
        return problem().hasNoise() || loop.model().problem().hasNoise();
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
