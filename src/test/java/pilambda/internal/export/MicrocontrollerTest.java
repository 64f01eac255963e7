package pilambda.internal.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.model.ModelFile;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/** The float export on an emulated Cortex-M4F, built as the manual says. */
class MicrocontrollerTest {
    private static final Path EXAMPLE = Path.of("src/example/microcontroller");

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(
            strings = {
                Fixtures.PENDULUM,
                "problem: {states: {x: {range: [0, 2]}, v: {range: [-1, 1]}}, inputs: {m: {range: [0, 1]}}, controls: {u: {size: 2, bounds: [-1, 1]}}, dynamics: {x: v, v: 'sum(u)/(1 + m)'}, cost: x^2 + sum(u^2), horizon: 3, constraints: [x <= 1.5], until: v <= -0.9}",
                "problem: {states: {x: {range: [0.01, 2]}}, controls: {c: {bounds: [0.01, 1]}, p: {bounds: [0, 2]}}, noises: {w: {}}, dynamics: {x: x*(0.05*p - c + 0.2*p*w)}, reward: -(c*x)^-1.5, discount: 0.1}"
            })
    void theImageHasNoDoublesAndAgreesWithPredict(String yaml) {
        Path compiler = Fixtures.require("arm-none-eabi-gcc");
        Path model = Fixtures.randomModel(folder.resolve("model"), yaml, "network.hidden=[16, 16]");
        Fixtures.cli("export", model, "--format", "c", "--float", "--name", "law", "--out", folder)
                .ok();
        Path image = folder.resolve("law.elf");
        assertThat(Fixtures.run(
                                compiler,
                                "-mcpu=cortex-m4",
                                "-mfpu=fpv4-sp-d16",
                                "-mfloat-abi=hard",
                                "-O2",
                                "-std=c99",
                                "-Wall",
                                "-Wextra",
                                "-Wdouble-promotion",
                                "-Wfloat-conversion",
                                "-pedantic",
                                "--specs=nano.specs",
                                "-nostartfiles",
                                "-Wl,--gc-sections",
                                "-T",
                                EXAMPLE.resolve("image.ld"),
                                "-I",
                                folder,
                                EXAMPLE.resolve("main.c"),
                                folder.resolve("law.c"),
                                "-lm",
                                "-o",
                                image)
                        .ok()
                        .err())
                .isEmpty();
        assertThat(Fixtures.run("arm-none-eabi-nm", image).ok().out())
                .doesNotContainPattern("__aeabi_(d|.*2d)")
                .doesNotContainPattern("2\\w{7} . law_")
                .containsPattern("0\\w{7} . law_c\\d");
        Fixtures.Result run = Fixtures.run(
                        Fixtures.require("qemu-system-arm"),
                        "-M",
                        "mps2-an386",
                        "-nographic",
                        "-nic",
                        "none",
                        "-semihosting",
                        "-icount",
                        "shift=0",
                        "-kernel",
                        image)
                .ok();
        List<String> rows =
                run.err().lines().filter(line -> line.matches("[-\\d.,]+")).toList();
        Problem problem = ModelFile.read(model).problem();
        String header = String.join(",", Axis.names(problem.layout().variables())) + ","
                + String.join(",", Axis.names(problem.controls())) + "\n";
        Path table = Fixtures.write(folder.resolve("rows.csv"), header + String.join("\n", rows));
        int count = problem.controls().size();
        assertThat(new Fixtures.Result(0, header + String.join("\n", rows), "").rows())
                .hasSize(8)
                .zipSatisfy(
                        Fixtures.cli("predict", model, table).ok().rows(),
                        (row, known) -> assertThat(Arrays.copyOfRange(row, row.length - count, row.length))
                                .containsExactly(
                                        Arrays.copyOfRange(known, known.length - count, known.length), within(2e-4)));
    }

    @ParameterizedTest
    @CsvSource({"0, false", "100000, true"})
    void exportWarnsWhereFloat32LosesTheState(int centre, boolean warns) {
        Path model = Fixtures.randomModel(
                folder.resolve("model"),
                "problem: {parameters: {c: %d}, states: {p: {range: [c - 1, c + 1]}}, controls: {u: {}}, dynamics: {p: u}, cost: (p - c)^2 + u^2}"
                        .formatted(centre),
                "network.hidden=[4]");
        assertThat(Fixtures.cli("export", model, "--format", "onnx", "--out", folder)
                        .ok()
                        .err()
                        .contains("measure 'p' from the middle"))
                .isEqualTo(warns);
        assertThat(Fixtures.cli("export", model, "--format", "c", "--out", folder)
                        .ok()
                        .err())
                .isEmpty();
    }
}
