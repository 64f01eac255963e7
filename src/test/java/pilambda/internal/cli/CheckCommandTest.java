package pilambda.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.compare.Sweep;
import pilambda.internal.input.Yaml;
import pilambda.internal.labels.Adjoints;
import pilambda.internal.labels.Rule;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.ClosedLoop;
import pilambda.internal.problem.Probe;

class CheckCommandTest {
    @TempDir
    Path folder;

    private Fixtures.Result check(String yaml) {
        return Fixtures.cli("check", Fixtures.write(folder.resolve("p.yaml"), yaml));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            discount: | discont: | p.yaml:12: unknown key 'discont' in problem; did you mean 'discount'?
            0.1*omega + | 0.1*omgea + | p.yaml:10: problem.dynamics.omega: unknown name 'omgea' at column 23
            sin( | sine( | did you mean 'sin'?
            0.1*omega + | 2omega + | missing operator before 'omega'
            name: pendulum | discount: 1 | p.yaml:12: duplicate key 'discount'
            [-8, 8] | [8, -8] | p.yaml:5: problem.states.omega.range: the range is reversed
            name: pendulum | define: {a: b, b: a} | circular definition
            name: pendulum | define: {a: a + 1} | circular definition: 'a' uses itself
            0.05*u^2 | u[2] | index 2 is out of range
            discount: 0.5 | discount: -1 | p.yaml:12: problem.discount: the discount must not be negative
            {bounds: [-4, 4]} | {size: 2} | p.yaml:10: problem.dynamics.omega: shapes do not match
            0.05*u^2 | t | the time 't' needs a finite horizon
            0.05*u^2 | log(-1 - u^2) | not finite anywhere
            discount: 0.5 | terminal: omega | a terminal cost needs a horizon
            name: pendulum | parameters: {A: {file: A.csv}} | p.yaml:2: problem.parameters.A.file: no such file
            name: pendulum | parameters: {a*/b: 1} | 'a*/b' is not a valid name
            [-8, 8] | [-8, 8 | not valid YAML
            """)
    void aMistakeIsNamedWithItsPlace(String before, String after, String message) {
        Fixtures.Result result = check(Fixtures.PENDULUM.replace(before, after));
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains(message).hasLineCount(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"x^2", "x^2 + u", "x^2 - u^2", "x^2 + u^3"})
    void aCostWithNoMinimumIsRefused(String cost) {
        assertThat(check(Fixtures.scalar("u", cost, "{}")).err())
                .contains("p.yaml:8: problem.cost: the cost has no minimum over the control 'u'");
    }

    @ParameterizedTest
    @ValueSource(strings = {"y", "n", "on", "t", "lambda", "E", "θ", "sin"})
    void anyPlainNameWorks(String name) {
        assertThat(check(Fixtures.scalar("u", "1e-3*x^2 + u^2", "{}").replace("x", name))
                        .ok()
                        .out())
                .contains("1: " + name, "real part -0.03162");
    }

    @Test
    void aCodePageIsRefusedUnlessOnlyCommentsUseIt() throws IOException {
        Path file = folder.resolve("p.yaml");
        Files.writeString(file, "# réglé\n" + Fixtures.PENDULUM, StandardCharsets.ISO_8859_1);
        assertThat(Fixtures.cli("check", file).status()).isZero();
        Files.writeString(file, Fixtures.PENDULUM.replace("pendulum", "réglé"), StandardCharsets.ISO_8859_1);
        assertThat(Fixtures.cli("check", file).err()).contains("p.yaml:2: ", "save it as UTF-8");
    }

    @Test
    void theLocaleChangesNothing() {
        String expected =
                check(Fixtures.PENDULUM + "network: {activation: SILU}").ok().out();
        Locale before = Locale.getDefault();
        Locale.setDefault(Locale.forLanguageTag("tr-TR"));
        try {
            assertThat(check(Fixtures.PENDULUM + "network: {activation: SILU}")
                            .ok()
                            .out())
                    .isEqualTo(expected);
        } finally {
            Locale.setDefault(before);
        }
    }

    static Stream<String> oversized() {
        String laughs = "a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
                + IntStream.range(1, 10)
                        .mapToObj(k -> "a%d: &a%d [%s]\n".formatted(k, k, ("*a" + (k - 1) + ", ").repeat(9)))
                        .collect(Collectors.joining());
        return Stream.of(
                laughs,
                "#".repeat(5 << 20),
                "a: " + "[".repeat(5000),
                Fixtures.scalar("u", "(".repeat(5000) + "x" + ")".repeat(5000), "{}"),
                Fixtures.scalar("u", "x" + "+x".repeat(200_000), "{}"),
                Fixtures.scalar("u[1]", "x^2", "{size: 1}")
                        .replace("x: {range", "x: {size: 1500, range: [0, 1]}\n    y: {size: 1500, range"),
                Fixtures.PENDULUM + "network: {hidden: [2000, 2000, 2000]}");
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("oversized")
    void inputBeyondALimitIsRefused(String yaml) {
        assertThat(check(yaml).err()).contains("limit");
    }

    @Test
    void largeProblemsWithinTheLimitsCompile() {
        check(
                        "problem: {states: {x: {size: 1000, range: [-1, 1]}}, controls: {u: {size: 1000}}, dynamics: {x: 'sin(roll(x, 1)) + u'}, cost: sum(x^2 + u^2)}")
                .ok();
        String states = IntStream.range(0, 200)
                .mapToObj(i -> "    s%d: {range: [-1, 1]}\n".formatted(i))
                .collect(Collectors.joining());
        String rates = IntStream.range(0, 200)
                .mapToObj(i -> "    s%d: sin(s%d)*s%d - s%d + u\n".formatted(i, (i + 1) % 200, (i + 2) % 200, i))
                .collect(Collectors.joining());
        AnalysedProblem analysed = Fixtures.surveyed(Fixtures.configure("problem:\n  states:\n" + states
                + "  controls: {u: {}}\n  dynamics:\n" + rates + "  cost: s0^2 + u^2"));
        new Adjoints(ClosedLoop.greedy(analysed)).compile(Rule.EXACT);
        assertThat(new Probe(analysed.problem())
                        .at(Vectors.of(200, i -> i), new double[] {1})
                        .rate()[197])
                .isCloseTo(Math.sin(198) * 199 - 196, within(1e-10));
    }

    @Test
    void everyShippedConfigurationIsValid() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("configs"))) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".yaml")).toList()) {
                if (Yaml.read(file).get("base").isPresent()) {
                    assertThat(Sweep.read(file, "cpu").trials()).isNotEmpty();
                } else {
                    Fixtures.cli("check", file).ok();
                }
            }
        }
    }
}
