package pilambda.internal.policy;

import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Expr;
import pilambda.internal.law.ControlLaw;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.value.CompiledValue;
import pilambda.internal.value.ValueFunction;

/**
 * A closed loop together with its value estimate.
 *
 * @param softness for each control, how much its switch is smoothed; all 0 for the law as deployed
 */
public record Policy(ClosedLoop loop, ValueFunction value, double[] softness) {
    /** The minimiser of the Hamiltonian, with no switch smoothed. */
    public static Policy of(AnalysedProblem analysed, ValueFunction value) {
        return of(ClosedLoop.greedy(analysed), value);
    }

    /** A finished law, as it is deployed. */
    public static Policy of(AnalysedProblem analysed, ControlLaw law, ValueFunction value) {
        return of(ClosedLoop.deployed(analysed, law), value);
    }

    /** See {@link ClosedLoop#differentiable}. */
    public Policy differentiable() {
        return new Policy(loop.differentiable(), value, softness);
    }

    /** Whether some control jumps, so that the closed loop may slide along a surface. */
    public boolean switches() {
        ControlLaw finished = loop.feedback().finished();
        return loop.isGreedy()
                && (finished == null || finished.hold() == 0)
                && analysed().structure().jumps()
                && Vectors.norm(softness) == 0
                && loop.scenario().period() == 0;
    }

    /** A loop with no switch smoothed. */
    public static Policy of(ClosedLoop loop, ValueFunction value) {
        return new Policy(
                loop, value, new double[loop.analysed().problem().controls().size()]);
    }

    /** The policy in another scenario. If that sets no period, the problem's own holds. */
    public Policy under(Scenario scenario) {
        Scenario held = scenario.period() > 0
                ? scenario
                : scenario.heldFor(loop.model().problem().manoeuvre().period());
        return held.equals(loop.scenario()) ? this : new Policy(loop.under(held), value, softness);
    }

    /** Whether it runs on the problem as that was posed. */
    public boolean isNominal() {
        return loop.scenario().isNominal(loop.model().problem());
    }

    /**
     * The policy of a control formula, such as LQR's, in the same scenario as this policy. Under noise it keeps this
     * policy's value estimate, which serves as a control variate: it lowers the variance of a measured cost and leaves
     * the mean.
     */
    public Policy replacedBy(Expr control) {
        Policy other = fixed(loop.model(), control).under(loop.scenario());
        return isNoisy() ? of(other.loop, value) : other;
    }

    /** Whether there is noise in the simulated plant or in the model that the law was made for. */
    public boolean isNoisy() {
        return problem().hasNoise() || loop.model().problem().hasNoise();
    }

    public Policy softened(double[] other) {
        return new Policy(loop, value, other);
    }

    /** A law given by a formula, with no value estimate. */
    public static Policy fixed(AnalysedProblem analysed, Expr control) {
        return new Policy(
                ClosedLoop.fixed(analysed, control),
                new CompiledValue(analysed.problem().point(), Expr.ZERO),
                new double[control.size()]);
    }

    public AnalysedProblem analysed() {
        return loop.analysed();
    }

    public Problem problem() {
        return analysed().problem();
    }
}
