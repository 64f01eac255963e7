package pilambda.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import pilambda.Fixtures;

/** A user is told how often a law with constraints must be called. The cost here pushes the state against its limit. */
class SamplePeriodTest {
    private static final String PUSHED = Fixtures.scalar("u", "(x - 2)^2 + 0.1*u^2", "{bounds: [-1, 1]}")
            + "  discount: 1\n  constraints: [x <= 0.5]\n";

    @TempDir
    Path folder;

    private static String period(String text) {
        Matcher found = Pattern.compile("sample period\\D+at most ([0-9.]+)").matcher(text);
        assertThat(found.find()).as(text).isTrue();
        return found.group(1);
    }

    private String header(Path model) throws IOException {
        Fixtures.cli("export", model, "--format", "c", "--name", "law", "--out", folder)
                .ok();
        return Files.readString(folder.resolve("law.h"));
    }

    @Test
    void theLimitHoldsAtThePeriodThatIsGivenAndNotAtAFarLongerOne() throws IOException {
        Path file = Fixtures.write(folder.resolve("p.yaml"), PUSHED);
        String period = period(Fixtures.cli("check", file).ok().out());
        Path model = folder.resolve("model");
        Fixtures.cli(
                        "train",
                        file,
                        "--out",
                        model,
                        "--set",
                        "training={iterations: 2, trajectories: 16, steps: 50, initial_policy: {u: 1}}",
                        "--set",
                        "training.safeguard=false")
                .ok();
        assertThat(period(header(model))).isEqualTo(period);
        assertThat(Fixtures.cli("evaluate", model, "--period", period, "--starts", 8, "--json")
                        .ok()
                        .json()
                        .get("kept")
                        .number())
                .isOne();
        assertThat(Fixtures.cli("evaluate", model, "--period", 20 * Double.parseDouble(period), "--starts", 8)
                        .ok()
                        .out())
                .contains("breaks 'x <= 0.5' by");
    }

    @Test
    void theHeaderGivesThePeriodThatTheLawWasMadeFor() throws IOException {
        assertThat(header(Fixtures.randomModel(
                        folder.resolve("model"), PUSHED + "  period: 0.25\n", "network.hidden=[4]")))
                .contains("made for a sample period of 0.25")
                .doesNotContain("at most");
    }
}
