package pilambda.internal.labels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Analysis;
import pilambda.internal.formula.Expr;
import pilambda.internal.policy.Policy;
import pilambda.internal.value.CompiledValue;

class LabelScalingTest {
    private static Analysis analysis(String cost, String... changes) {
        return Fixtures.configure(Fixtures.scalar("u", cost, "{}"), changes).analyse();
    }

    /** For ẋ = u, the law u = −kx has the value (1 + k²)/(2k)·x², and the optimum has x². */
    @ParameterizedTest
    @ValueSource(doubles = {0.5, 1, 3})
    void inOneDimensionTheLabelsOfAnyLawBecomeTheOptimalOnes(double gain) {
        AnalysedProblem analysed = analysis("x^2 + u^2").analysed();
        double factor = (1 + gain * gain) / (2 * gain);
        List<Label> labels = DoubleStream.of(0.9, 0.5, 0.2)
                .mapToObj(x -> Label.of(new double[] {x, 2 * factor * x, factor * x * x}))
                .toList();
        List<Label> scaled = new LabelScaling(
                        Policy.of(analysed, new CompiledValue(analysed.problem().point(), Expr.ZERO)))
                .apply(labels);
        assertThat(scaled.stream().map(Label::toArray))
                .hasSize(3)
                .allSatisfy(row -> assertThat(row)
                        .containsExactly(new double[] {row[0], 2 * row[0], row[0] * row[0]}, within(1e-4)));
    }

    @Test
    void itNeedsAValueThatIsLeastAtTheGoal() {
        assertThat(LabelScaling.suits(analysis("x^2 + u^2"))).isTrue();
        assertThat(LabelScaling.suits(analysis("x^2 + (u - 1)^2"))).isFalse();
        assertThat(LabelScaling.suits(analysis("x^2 + u^2", "problem.horizon=1")))
                .isFalse();
    }
}
