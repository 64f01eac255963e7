package pilambda.internal.prior;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Normalisation;

class RidgeFunctionsTest {
    private static final int STATES = 20;

    /** The cost is made so that the value is Σx² + Σ log cosh(2·stretch), which is no polynomial. */
    private static final String CHAIN = """
            problem:
              states:
                x: {size: 20, range: [-1, 1]}
              controls:
                u: {size: 20}
              define:
                pull: 2*tanh(2*(roll(x, 1) - x))
                slope: 2*x + roll(pull, -1) - pull
              dynamics:
                x: u
              cost: sum(slope^2)/4 + sum(u^2)
            """;

    private static List<double[]> forms(String yaml, String... changes) {
        AnalysedProblem analysed = Fixtures.configure(yaml, changes).analyse().analysed();
        return RidgeFunctions.forms(
                analysed.problem(),
                Normalisation.of(analysed.problem(), analysed.units().state()));
    }

    @Test
    void eachSpringIsFoundOnce() {
        assertThat(forms(CHAIN)).hasSize(STATES).allSatisfy(form -> {
            assertThat(Arrays.stream(form).filter(entry -> entry != 0).count()).isEqualTo(2);
            assertThat(Arrays.stream(form).sum()).isCloseTo(0, within(1e-12));
            assertThat(Vectors.norm(form)).isCloseTo(1, within(1e-12));
        });
    }

    /** The weights of stored models were fitted to these forms. */
    @Test
    void theRightSideOfALargeSolveIsBentByItsElimination() {
        List<List<Integer>> identity = IntStream.range(0, STATES)
                .mapToObj(i ->
                        IntStream.range(0, STATES).mapToObj(j -> i == j ? 1 : 0).toList())
                .toList();
        assertThat(forms(
                        CHAIN,
                        "problem.parameters.A=" + identity,
                        "problem.dynamics.x=solve(A + 0.01*sin(x[1]), u - x - roll(x, 1))",
                        "problem.cost=sum(x^2) + sum(u^2)"))
                .hasSize(STATES);
    }

    @Test
    void aFormIsInHalfRangesAndCountsOnceWhateverItsSignSizeOrShift() {
        List<double[]> forms = forms("""
                problem:
                  states:
                    p: {range: [-3, 3]}
                    q: {range: [-2, 2]}
                    angle: {range: [-pi, pi], periodic: true}
                  controls:
                    u: {size: 3}
                  dynamics:
                    p: (p + 2*q)^3 + u[1]
                    q: sin(1 - 3*p - 6*q) + u[2] + p - q
                    angle: sin(angle + p) + u[3]
                  cost: p^2 + q^2 + 1 - cos(angle) + sum(u^2)
                """);
        assertThat(forms).hasSize(1);
        assertThat(forms.get(0)).containsExactly(new double[] {0.6, 0.8, 0}, within(1e-12));
    }

    /** Two dense units cannot hold twenty springs, so what is learnt is the additive block's. */
    @Test
    void aSumOverManySpringsIsLearnt() {
        FittedNetwork fitted =
                Fixtures.train(CHAIN, "network.hidden=[2]", "training.iterations=5", "training.trajectories=150");
        double[] errors = Arrays.stream(fitted.network().analysed().problem().drawStarts(20, 1))
                .mapToDouble(x -> {
                    double value = IntStream.range(0, STATES)
                            .mapToDouble(i -> x[i] * x[i] + Math.log(Math.cosh(2 * (x[(i + 1) % STATES] - x[i]))))
                            .sum();
                    return Math.abs(Fixtures.at(fitted, x).value() / value - 1);
                })
                .toArray();
        assertThat(Vectors.mean(errors)).isLessThan(0.05);
    }
}
