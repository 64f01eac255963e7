package pilambda.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.config.PlantChanges;

/** Each change of --plant reaches the plant, or is named in a warning. */
class PlantOptionTest {
    private static final String PROBLEM = Fixtures.scalar("gain*u", "x^2 + u^2", "{bounds: [-top, top]}")
            + "  parameters: {top: 1, k: 1, gain: 1*k, spare: 2, rate: 0}\n  discount: rate\n";

    @TempDir
    static Path folder;

    private static Path model;

    @BeforeAll
    static void train() {
        model = folder.resolve("model");
        String quick = "training: {iterations: 1, trajectories: 8, steps: 20}\nnetwork: {hidden: [8]}\n";
        Fixtures.cli("train", Fixtures.write(folder.resolve("p.yaml"), PROBLEM + quick), "--out", model)
                .ok();
    }

    /** The law asks for about −x, so from x = 1 the actuator gives −0.1 throughout. */
    @ParameterizedTest
    @ValueSource(strings = {"--seed=0", "--period=0.5"})
    void theActuatorSaturatesAtTheChangedBounds(String option) {
        Fixtures.Result result = Fixtures.cli(
                        "simulate", model, "--from=x=1", "--plant=top=0.1", "--duration=2", "--steps=1", option)
                .ok();
        double cost = (1 - Math.pow(0.8, 3)) / 0.3 + 2 * 0.01;
        assertThat(result.rows().get(1)).containsExactly(new double[] {2, 0.8, -0.1, cost}, within(1e-6));
        assertThat(result.err()).doesNotContain("--plant");
    }

    @Test
    void evaluateSeesThemForLqrToo() {
        for (String key : List.of("cost", "lqr_cost")) {
            assertThat(figure(key, "top=0.1")).isGreaterThan(1.5 * figure(key, "top=1"));
        }
    }

    private static double figure(String key, String change) {
        return Fixtures.cli("evaluate", model, "--starts=8", "--json", "--plant", change)
                .ok()
                .json()
                .get(key)
                .number();
    }

    @ParameterizedTest
    @CsvSource({
        "top=2, 'top'' has no effect on the plant, since it only widens'",
        "spare=3, spare' has no effect",
        "rate=0.1, rate' has no effect",
        "k=1, k' has no effect"
    })
    void aChangeWithNoEffectIsNamed(String change, String warning) {
        assertThat(Fixtures.cli("simulate", model, "--from=x=1", "--duration=1", "--plant=gain=2", "--plant", change)
                        .ok()
                        .err())
                .contains("warning: --plant", warning)
                .doesNotContain("'gain'");
    }

    @Test
    void aChangeMayActThroughAnotherParameterOrTheNoise() {
        String noisy = Fixtures.scalar("gain*u + s*w", "x^2 + u^2", "{}")
                + "  noises: {w: {}}\n  discount: k\n  parameters: {k: 1, gain: 1*k, s: 0.1, spare: 1}\n";
        assertThat(PlantChanges.warnings(Fixtures.configure(noisy), List.of("s=0.2", "k=2", "spare=2")))
                .satisfiesExactly(
                        first -> assertThat(first).contains("'k' leaves the discount"),
                        second -> assertThat(second).contains("'spare' has no effect"));
    }

    @Test
    void fewPrintedRowsDoNotCoarsenThePlot() {
        Path few = folder.resolve("few.png");
        Path many = folder.resolve("many.png");
        assertThat(Fixtures.cli("simulate", model, "--from=x=1", "--steps=2", "--plot", few)
                        .ok()
                        .rows())
                .hasSize(3);
        Fixtures.cli("simulate", model, "--from=x=1", "--plot", many).ok();
        assertThat(few).hasSameBinaryContentAs(many);
    }
}
