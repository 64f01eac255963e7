package pilambda.internal.characteristics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.controller.CompiledValue;
import pilambda.internal.formula.Expr;
import pilambda.internal.problem.Plant;

class LabelScalingTest {
    private static Plant plant(String cost, String... changes) {
        return Fixtures.configure(Fixtures.scalar("u", cost, "{}"), changes).analyse();
    }

    /** For ẋ = u, the law u = −kx has the value (1 + k²)/(2k)·x², and the optimum has x². */
    @ParameterizedTest
    @ValueSource(doubles = {0.5, 1, 3})
    void inOneDimensionTheLabelsOfAnyLawBecomeTheOptimalOnes(double gain) {
        Plant plant = plant("x^2 + u^2");
        double factor = (1 + gain * gain) / (2 * gain);
        List<double[]> rows = DoubleStream.of(0.9, 0.5, 0.2)
                .mapToObj(x -> new double[] {x, 2 * factor * x, factor * x * x})
                .toList();
        new LabelScaling(Policy.of(plant, new CompiledValue(plant.problem().point(), Expr.ZERO))).apply(rows);
        assertThat(rows)
                .allSatisfy(row -> assertThat(row)
                        .containsExactly(new double[] {row[0], 2 * row[0], row[0] * row[0]}, within(1e-4)));
    }

    @Test
    void itNeedsAValueThatIsLeastAtTheGoal() {
        assertThat(LabelScaling.suits(plant("x^2 + u^2"))).isTrue();
        assertThat(LabelScaling.suits(plant("x^2 + (u - 1)^2"))).isFalse();
        assertThat(LabelScaling.suits(plant("x^2 + u^2", "problem.horizon=1"))).isFalse();
    }
}
