package pilambda.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.evaluation.Optimum;
import pilambda.internal.formula.Program;
import pilambda.internal.problem.Problem;

class DomainLimitsTest {
    private static Problem tank(String rate, String extra) {
        return Fixtures.configure(
                        "problem: {states: {h: {range: [0.1, 1]}, q: {range: [0.4, 0.6]}}, controls: {r: {bounds: [0, 2]}}, noises: {w: {}}, dynamics: {h: '%s', q: 0.5 - q + 0.1*w}, cost: r^2, discount: 1, %s}"
                                .formatted(rate, extra))
                .problem();
    }

    private static double rate(Problem problem, double level) {
        return new Program(
                        List.of(problem.point(), problem.control()),
                        List.of(problem.formulas().dynamics()))
                .caller()
                .call(new double[] {level, 0.5}, new double[] {2})[0][0];
    }

    @ParameterizedTest
    @CsvSource({
        "q - r - sqrt(h), name: pumped out, true",
        "q - r - h, name: defined below 0, false",
        "q + r - sqrt(h), name: never empties, false",
        "-r*sqrt(h), name: its outflow dies away, false",
        "q - r - sqrt(h), constraints: [h >= 0.05], false",
        "q - r - sqrt(h), until: h <= 0.05, false",
        "q - r - sqrt(h) + w, name: noise acts on it, false"
    })
    void aLimitIsAddedOnlyWhereAStateCanLeaveTheDomain(String rate, String extra, boolean added) {
        assertThat(DomainLimits.missing(tank(rate, extra))).isEqualTo(added ? List.of("h >= 0") : List.of());
    }

    @Test
    void aStepThatOvershootsAGuardedEdgeMeetsTheRateOnIt() {
        Problem problem = tank("q - r - sqrt(h)", "constraints: [h >= 0]");
        assertThat(rate(problem, 0.25)).isEqualTo(-2);
        assertThat(rate(problem, -1e-6)).isEqualTo(-1.5);
    }

    @Test
    void formulasThatAreDefinedBeyondALimitStayAsTheyAre() {
        assertThat(rate(tank("q - r - h", "constraints: [h >= 0]"), -0.5)).isEqualTo(-1);
    }

    @Test
    void theOptimiserSeesTheOtherStatesAsTheyAre() {
        Optimum optimum = new Optimum(Fixtures.configure("""
  problem:
    states: {h: {range: [0.1, 1]}, q: {range: [0.4, 0.6]}}
    controls: {r: {bounds: [0, 2]}}
    noises: {w: {}}
    dynamics: {h: q - r - sqrt(h), q: 0.1*w}
    cost: (r - q/10)^2 + q
    horizon: 1
    constraints: [h >= 0]
  """).analyse().analysed());
        assertThat(optimum.optimiser()
                        .solve(new double[] {0.8, 0.5, 0}, 0, Fixtures.WORKERS)
                        .value())
                .isCloseTo(0.5, within(1e-4));
    }
}
