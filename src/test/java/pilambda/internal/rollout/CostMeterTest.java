package pilambda.internal.rollout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.evaluation.Residual;
import pilambda.internal.formula.Expr;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.value.CompiledValue;
import pilambda.internal.value.FittedNetwork;

class CostMeterTest {
    private static Policy greedy(String yaml, UnaryOperator<Expr> value) {
        AnalysedProblem analysed = Fixtures.configure(yaml).analyse().analysed();
        return Policy.of(
                analysed,
                new CompiledValue(
                        analysed.problem().point(),
                        value.apply(analysed.problem().point())));
    }

    private static Outcome measure(Policy policy, double... start) {
        return Rollouts.of(policy, Fixtures.WORKERS)
                .measure(new double[][] {policy.problem().layout().point(start, 0)})
                .get(0);
    }

    /** The state and the discounted cost after a time, by Hipparchus's method of order 8. */
    private static double[] hipparchus(Policy policy, double[] start, double duration) {
        Function<double[][], List<Snapshot>> law = Snapshot.taker(policy);
        OrdinaryDifferentialEquation equation = new OrdinaryDifferentialEquation() {
            @Override
            public int getDimension() {
                return start.length + 1;
            }

            @Override
            public double[] computeDerivatives(double time, double[] y) {
                Snapshot at = law.apply(new double[][] {Arrays.copyOf(y, start.length)})
                        .get(0);
                return Vectors.join(
                        at.flow(), new double[] {Math.exp(-policy.problem().discount() * time) * at.cost()});
            }
        };
        return new DormandPrince853Integrator(1e-14, 0.01, 1e-12, 1e-12)
                .integrate(equation, new ODEState(0, Arrays.copyOf(start, start.length + 1)), duration)
                .getPrimaryState();
    }

    /** Random networks on a saturating swing, a fast oscillation, a stiff plant, and a steep end. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
   {bounds: [-1, 1]} | v | -9.81*sin(x) - 0.3*v + u | discount: 1
   {} | 50*v | -50*x - v + u | discount: 1
   {} | v | 1000*(u - x - v) | discount: 1
   {} | v | sin(3*t)*x + u | horizon: 2
   """)
    void theCostIsThatOfAnIndependentIntegrator(String control, String first, String second, String extra) {
        boolean finite = extra.startsWith("horizon");
        FittedNetwork fitted = Fixtures.randomNetwork(Fixtures.configure(
                "problem:\n  states: {x: {range: [-1, 1]}, v: {range: [-1, 1]}}\n  controls: {u: %s}\n  dynamics: {x: %s, v: %s}\n  cost: x^2 + v^2 + u^2\n  %s\n"
                                .formatted(control, first, second, extra)
                        + (finite ? "  terminal: 1000*x^2" : ""),
                // A positive value keeps the random law from running away.
                "network={hidden: [6], type: " + (finite ? "anchored" : "positive") + "}"));
        Policy policy = Policy.of(fitted.network().analysed(), fitted.compiled());
        double[] end =
                hipparchus(policy, policy.problem().layout().point(new double[] {0.9, -0.4}, 0), finite ? 2 : 20);
        Outcome outcome = measure(policy, 0.9, -0.4);
        assertThat(outcome.cost())
                .isCloseTo(end[end.length - 1] + (finite ? 1000 * end[0] * end[0] : 0), withinPercentage(2e-3));
        assertThat(outcome.precise()).isTrue();
    }

    /** The law u = −sign(x + v) reaches its line from (1, 0) at t = √3 − 1, and then slides along it with ẋ = −x. */
    @Test
    void aSlidingModeHasItsClosedForm() {
        Policy policy = greedy(
                "problem: {states: {x: {range: [-1, 1]}, v: {range: [-1, 1]}}, controls: {u: {bounds: [-1, 1]}}, dynamics: {x: v, v: u}, cost: x^2}",
                x -> x.sum().square());
        double t = Math.sqrt(3) - 1;
        Outcome outcome = measure(policy, 1, 0);
        assertThat(outcome.cost()).isCloseTo(t - Math.pow(t, 3) / 3 + Math.pow(t, 5) / 20 + t * t / 2, within(2e-6));
        assertThat(outcome.precise()).isTrue();
    }

    /** Full effort takes the stock from 1 to 1/2 in ln 3 years, where half the effort then holds it. */
    @Test
    void soHasASingularArc() {
        Policy policy = greedy(
                "problem: {states: {s: {range: [0.1, 1]}}, controls: {e: {bounds: [0, 1]}}, dynamics: {s: 0.25 - e*s}, reward: e*s, discount: 1}",
                s -> s.plus(-0.5).square().minus(s));
        double t = Math.log(3);
        assertThat(-measure(policy, 1).cost())
                .isCloseTo(
                        0.25 * (1 - Math.exp(-t)) + 0.375 * (1 - Math.exp(-2 * t)) + 0.25 * Math.exp(-t), within(2e-6));
    }

    @Test
    void frictionThatChattersIsSaidToBeApproximate() {
        Outcome outcome =
                measure(greedy(Fixtures.scalar("u - sign(x)", "x^2 + u^2", "{}") + "  horizon: 3", x -> Expr.ZERO), 1);
        assertThat(outcome.cost()).isCloseTo(1.0 / 3, within(0.01));
        assertThat(outcome.precise()).isFalse();
    }

    @Test
    void aStartThatParksAndPaysForEverHasNoFiniteCost() {
        Outcome outcome = measure(
                greedy(
                        Fixtures.scalar("u", "x^2 + u^2", "{}"),
                        x -> x.plus(-0.02).square()),
                1);
        assertThat(outcome.cost()).isInfinite();
        assertThat(outcome.stabilised()).isFalse();
    }

    /** With u = 0, x grows at the rate 0.8, and the discounted cost is 1/(1 − 0.8). */
    @Test
    void aStateMayGrowForEverAtAFiniteCost() {
        assertThat(measure(greedy(Fixtures.scalar("0.8*x + u", "x + u^2", "{}") + "  discount: 1", x -> Expr.ZERO), 1)
                        .cost())
                .isCloseTo(5, within(1e-3));
    }

    @Test
    void aResidualSaysWhereItIsNotFinite() {
        Residual residual = Residual.of(
                greedy(Fixtures.scalar("u", "sqrt(x) + u^2", "{}"), x -> Expr.ZERO), 2000, Fixtures.WORKERS);
        assertThat(residual.undefined()).isCloseTo(0.5, within(0.05));
        assertThat(residual.describe()).contains("of the points at which it is finite");
    }
}
