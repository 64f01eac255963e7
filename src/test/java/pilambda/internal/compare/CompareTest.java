package pilambda.internal.compare;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.TestBlocks;
import pilambda.internal.input.Table;

public class CompareTest {
    @TempDir
    Path folder;

    /** A sweep of eight short runs. */
    public static Path sweep(Path folder) {
        return sweep(folder, "{hidden: [8]}");
    }

    /** The same, with another network against the quadratic one. */
    public static Path sweep(Path folder, String network) {
        Fixtures.write(
                folder.resolve("base.yaml"),
                Fixtures.QUARTIC + "training: {iterations: 3, trajectories: 16, steps: 40}\n");
        return Fixtures.write(
                folder.resolve("sweep.yaml"),
                "base: base.yaml\nvary:\n  network: [{type: quadratic}, " + network
                        + "]\n  training.mu: [0.2, 1]\nseeds: 2\n");
    }

    public static double[][] results(Path out) {
        return Table.read(
                out.resolve("results.csv"),
                Table.Column.required(List.of("training.mu", "seed", "residual", "cost", "parameters")));
    }

    @Test
    void anInterruptedSweepCarriesOnToTheSameNumbers() throws IOException {
        Path out = folder.resolve("out");
        assertThat(Fixtures.cli("compare", sweep(folder), "--out", out)
                        .ok()
                        .out()
                        .lines()
                        .skip(1)
                        .findFirst()
                        .orElseThrow())
                .contains("hidden: [8]");
        double[][] first = results(out);
        assertThat(first).hasNumberOfRows(8);
        Files.delete(out.resolve("runs/0006/result.json"));
        assertThat(Fixtures.cli("compare", sweep(folder), "--out", out, "--threads", 1)
                        .ok()
                        .err())
                .contains("7 of them already done")
                .containsOnlyOnce("] run");
        assertThat(results(out)).isDeepEqualTo(first);
        pilambda.Controller alone = pilambda.Training.of(folder.resolve("base.yaml"))
                .set("network", "{hidden: [8]}")
                .set("training.mu", "0.2")
                .seed(1)
                .run(folder.resolve("alone"));
        assertThat(pilambda.Controller.load(out.resolve("runs/0006")).value(new double[] {0.8}))
                .isEqualTo(alone.value(new double[] {0.8}));
        Path changed = Fixtures.write(folder.resolve("sweep.yaml"), "base: base.yaml\n");
        assertThat(Fixtures.cli("compare", changed, "--out", out).err()).contains("the sweep has changed");
    }

    @Test
    void aCustomBlockIsRankedWhateverTheThreads() {
        Path sweep = sweep(folder, "{class: " + TestBlocks.Waves.class.getName() + "}");
        assertThat(Fixtures.cli("compare", sweep, "--out", folder.resolve("two"), "--threads", 2)
                        .ok()
                        .out()
                        .lines()
                        .toList()
                        .get(1))
                .contains("Waves");
        Fixtures.cli("compare", sweep, "--out", folder.resolve("one"), "--threads", 1)
                .ok();
        assertThat(results(folder.resolve("one"))).isDeepEqualTo(results(folder.resolve("two")));
    }

    @Test
    void aDivergedRunIsARowAndNamesStayText() {
        Fixtures.write(
                folder.resolve("base.yaml"),
                Fixtures.scalar("50*x + u", "x^2 + u^2", "{}")
                        + "training: {safeguard: false, initial_policy: {u: 0}}\n");
        Fixtures.cli(
                        "compare",
                        Fixtures.write(
                                folder.resolve("s.yaml"),
                                "base: base.yaml\nvary: {problem.name: ['=1+1', '<script>']}"),
                        "--out",
                        folder.resolve("out"))
                .ok();
        assertThat(folder.resolve("out/results.csv")).content().contains("\n'=1+1,0,", ",diverged,");
        assertThat(folder.resolve("out/report.html"))
                .content()
                .contains("&lt;script&gt;")
                .doesNotContain("<script>");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "vary: {training.muu: [1]} | s.yaml:2: unknown key 'muu' in training; did you mean 'mu'?",
                "vary: {training.mu: [1, 2]} | must be between 0 and 1",
                "seeds: 10000\\nvary: {training.mu: [0, 1]} | limit"
            })
    void aMistakeShowsBeforeAnyRun(String rest, String message) {
        sweep(folder);
        assertThat(Fixtures.cli(
                                "compare",
                                Fixtures.write(
                                        folder.resolve("s.yaml"), "base: base.yaml\n" + rest.replace("\\n", "\n")),
                                "--out",
                                folder.resolve("out"))
                        .err())
                .contains(message);
        assertThat(folder.resolve("out")).doesNotExist();
    }
}
