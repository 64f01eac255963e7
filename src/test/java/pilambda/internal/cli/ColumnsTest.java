package pilambda.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.problem.ColumnNames;

/** The names of the columns in the tables that commands read and write. */
class ColumnsTest {
    private static final Path FAULTS = Path.of("src/test/resources/faults");

    @TempDir
    static Path folder;

    private static Path cruise;

    private static Path model(String name) throws IOException {
        return Fixtures.randomModel(folder.resolve(name), Files.readString(FAULTS.resolve(name + ".yaml")));
    }

    @BeforeAll
    static void save() throws IOException {
        cruise = model("cruise");
    }

    private static Path table(String text) {
        return Fixtures.write(folder.resolve("table.csv"), text);
    }

    private static Fixtures.Result simulate(Path schedule, String from) {
        return Fixtures.cli("simulate", cruise, "--inputs", schedule, "--from", from, "--duration=3", "--steps=1")
                .ok();
    }

    private static void assertFollowed(Path schedule) {
        Fixtures.Result result = simulate(schedule, "v=20");
        assertThat(result.rows().get(0)).startsWith(0, 20, 20, 0.04);
        assertThat(result.rows().get(1)[2]).isEqualTo(25);
        assertThat(result.err()).doesNotContain("warning");
    }

    @Test
    void aColumnWithAUnitIsTheSameColumn() {
        assertFollowed(FAULTS.resolve("schedule-unit.csv"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "time,speed,slope\n0,20,0.04\n2,25,0.04",
                "Time [s];Speed [m/s];Slope [-]\n0;20;0,04\n2;25;0,04",
                "t/s,speed in m/s,\"slope, rad\"\n0,20,0.04\n2,25,0.04",
                "time (s) speed (m/s) slope(rad)\n0 20 0.04\n2 25 0.04",
                "Time, speed, and slope\nt,slope,speed\ns,rad,m/s\n0,0.04,20 # start, uphill\n2,0.04,25",
                ",t,speed,slope\n0,0,20,0.04\n1,2,25,0.04",
                "| t | speed | slope |\n|---|---|---|\n| 0 | 20 | 0.04 |\n| 2 | 25 | 0.04 |"
            })
    void soAreOthersAsPeopleWriteThem(String text) {
        assertFollowed(table(text));
    }

    @Test
    void aColumnThatMatchesNothingIsNamedAndSoIsEachDefault() {
        Path typo = FAULTS.resolve("schedule-typo.csv");
        assertThat(simulate(typo, "v=20").err())
                .contains("the column 'slop' matches nothing", "did you mean 'slope'?", "takes its default: slope=0");
        assertThat(simulate(typo, "v=20,slope=0.01").err()).contains("'slop'").doesNotContain("default");
        assertThat(simulate(table("t,speed,slope\n1,20,0\n"), "v=20,slope=0").err())
                .contains("until then an input takes its default: speed=25");
    }

    @Test
    void theOtherTablesWarnInTheSameWay() {
        Path table = table("v (m/s),speed,slop,value\n20,20,0.04,1\n");
        String starts = "problem.starts={file: '" + table + "'}";
        for (Fixtures.Result result : new Fixtures.Result[] {
            Fixtures.cli("predict", cruise, table),
            Fixtures.cli("evaluate", cruise, "--starts=1", "--reference", table),
            Fixtures.cli("check", FAULTS.resolve("cruise.yaml"), "--set", starts)
        }) {
            assertThat(result.ok().err()).contains("'slop'", "takes its default: slope=0");
        }
    }

    @Test
    void everyColumnHasANameOfItsOwnAndIsReadBack() throws IOException {
        Path model = model("column-names");
        String simulated = Fixtures.cli("simulate", model, "--from=value=0.5", "--duration=0.1", "--steps=1")
                .ok()
                .out();
        assertThat(simulated).startsWith("time_,value,time,t,cost,lambda_t,cost_\n");
        Fixtures.Result predicted =
                Fixtures.cli("predict", model, table(simulated)).ok();
        assertThat(predicted.out())
                .startsWith("value,time,t,value_,lambda_value,lambda_time,lambda_t_,cost,lambda_t\n0.5,0.0,0.0,");
        assertThat(predicted.err()).isEmpty();
        Fixtures.Result evaluated = Fixtures.cli(
                        "evaluate", model, "--starts=1", "--json", "--reference", table(predicted.out()))
                .ok();
        assertThat(evaluated.json().get("value_error").number()).isLessThan(1e-12);
        assertThat(evaluated.err()).isEmpty();
    }

    @Test
    void aNameThatDoesNotClashIsNotLostToOneThatDoes() {
        ColumnNames names = new ColumnNames(Fixtures.configure("""
                        problem:
                          states: {x: {range: [-1, 1]}, x_: {range: [-1, 1]}}
                          controls: {lambda_x: {}, t: {}}
                          dynamics: {x: lambda_x, x_: t}
                          reward: -(x^2 + x_^2 + lambda_x^2 + t^2)
                        """).problem());
        assertThat(names.prediction()).containsExactly("x", "x_", "value", "lambda_x__", "lambda_x_", "lambda_x", "t");
        assertThat(names.simulation()).containsExactly("time", "x", "x_", "lambda_x", "t", "reward");
    }
}
