package pilambda.internal.law;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import pilambda.Fixtures;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.survey.Survey;

class HeldControlTest {
    private static UnaryOperator<double[]> law(Survey survey, UnaryOperator<Expr> value, double period) {
        Expr point = survey.problem().point();
        Expr graph = value.apply(point);
        ControlLaw law = period > 0 ? ControlLaw.holding(survey, graph, period) : ControlLaw.minimising(survey);
        Program.Caller caller =
                new Program(List.of(point), List.of(law.at(Derivative.gradient(graph, point)))).caller();
        return state -> caller.call(state)[0].clone();
    }

    /** With ẋ = u₁ + 2u₂ and the cost x² + u₁² + u₂², the value is p·x² with p = 1/√5, and the cost over a period is a polynomial. */
    @Test
    void itAgreesWithTheExactLookAheadToSecondOrder() {
        Survey survey = Fixtures.configure(
                        "problem: {states: {x: {range: [-1, 1]}}, controls: {u: {size: 2}}, dynamics: {x: 'u[1] + 2*u[2]'}, cost: x^2 + sum(u^2)}")
                .survey();
        double p = 1 / Math.sqrt(5);
        DoubleUnaryOperator error = period -> {
            double first = -(p + period / 2) / (1 + 5 * (p * period + period * period / 3));
            double[] held = law(survey, x -> x.square().times(p), period).apply(new double[] {1});
            return Math.hypot(held[0] - first, held[1] - 2 * first);
        };
        assertThat(error.applyAsDouble(0.02)).isLessThan(1e-3);
        assertThat(error.applyAsDouble(0.02) / error.applyAsDouble(0.01)).isCloseTo(4, within(0.5));
    }

    /** Against the drift ẋ = u + 0.3, the optimum brings x to 0 and then holds u = −0.3. That is a variation of 0.7. */
    @Test
    void aControlThatWouldChatterTakesTheValueInBetween() {
        Survey survey = Fixtures.configure(Fixtures.scalar("u + 0.3", "x^2", "{bounds: [-1, 1]}"))
                .survey();
        double period = 0.01;
        ToDoubleFunction<UnaryOperator<double[]>> variation = law -> {
            double x = 0.5;
            double last = -1;
            double sum = 0;
            for (int k = 0; k < 200; k++) {
                double u = law.apply(new double[] {x})[0];
                sum += Math.abs(u - last);
                last = u;
                x += period * (u + 0.3);
            }
            return sum;
        };
        assertThat(variation.applyAsDouble(law(survey, Expr::square, 0))).isGreaterThan(100);
        assertThat(variation.applyAsDouble(law(survey, Expr::square, period))).isCloseTo(0.7, within(0.01));
    }
}
