package pilambda.internal.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest {
    private static final double[][] CLEAN = {{1.5, -2}, {0.003, 4}};

    @TempDir
    Path folder;

    private Path file(String text, Charset charset) throws IOException {
        return Files.write(folder.resolve("table.csv"), text.getBytes(charset));
    }

    private double[][] table(String text) throws IOException {
        return Table.read(file(text, StandardCharsets.UTF_8), Table.Column.required(List.of("x", "θ")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "x,θ\r\n1.5,-2\r\n3e-3,4",
                "x;θ\n1,5;-2\n0,003;4\n;\n",
                "x\tθ\n1.5\t-2\n.003\t4\n",
                "# x θ\n  1.5000e+00  -2.0000e+00\n  3.0000e-03   4.0000e+00\n",
                "# x,θ\n1.5 -2\n0.003 4\n",
                "\"x\",\"θ\"\n\"1.5\",\"-2\"\n\n\"0.003\",\"4\"\n",
                "Run of x and θ\n\nx,θ\n1.5,-2\n# a remark\n0.003,4\n",
                ",x,θ\n0,1.5,-2\n1,0.003,4\n",
                "note,Θ,X\n\"a, \"\"b\"\"\nc\",\u22122,1.5\nd,4,0.003\n",
                "x,θ\nm/s^2,1/s\n1.5,-2\n0.003,4\n",
                "sep=;\rx;θ\r1,5;-2\r0,003;4\r"
            })
    void tablesAsPeopleSaveThemGiveTheCleanResult(String text) throws IOException {
        assertThat(table(text)).isDeepEqualTo(CLEAN);
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false", "UTF-32LE, true"})
    void encodingsAreRecognised(String charset, boolean marked) throws IOException {
        String mark = marked ? "\uFEFF" : "";
        assertThat(Table.read(
                        file(mark + "x,θ\n1.5,-2\n0.003,4\n", Charset.forName(charset)),
                        Table.Column.required(List.of("x", "θ"))))
                .isDeepEqualTo(CLEAN);
        assertThat(Yaml.read(file(mark + "a: θ\r\n", Charset.forName(charset)))
                        .get("a")
                        .text())
                .isEqualTo("θ");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1.5,-2\n0.003,4",
                "1,5;-2\n0,003;4",
                "   1.5000000e+00  -2.0000000e+00\n   3.0000000e-03   4.0000000e+00\n",
                "1,5 -2\n0,003 4\n",
                "Matrix A\na,b\n1.5,-2\n\n0.003,4\n",
                ",0,1\n0,1.5,-2\n1,0.003,4\n",
                "% gains\n1.5\t-2\n0.003\t4"
            })
    void soDoMatrices(String text) throws IOException {
        assertThat(MatrixFile.read(file(text, StandardCharsets.UTF_8), MatrixFile.Layout.UNKNOWN, Assertions::fail))
                .isDeepEqualTo(CLEAN);
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of("x,θ\n1,2\n3,\n", ":3: row 2, column θ: the cell is empty"),
                Arguments.of("x,θ\nNaN,2\n", "row 1, column x: 'NaN' is not a finite number"),
                Arguments.of("x,θ\n#N/A,2\n", "row 1, column x"),
                Arguments.of("x,θ\n1,5,2,5\n", "decimal commas"),
                Arguments.of("x,θ\n\"1,234\",2\n", "thousands separator"),
                Arguments.of("x;θ\n1.234;2,5\n", "one decimal mark"),
                Arguments.of("x,y\n1,2\n", "no column is named 'θ'"),
                Arguments.of("x,θ,x\n1,2,3\n", "both named 'x'"),
                Arguments.of("x (m),θ,x (ft)\n1,2,3\n", "both named 'x'"),
                Arguments.of("x[2],θ\n1,2\n", "no column is named 'x'"),
                Arguments.of("x/θ,θ\n1,2\n", "no column is named 'x'"),
                Arguments.of("x,θ\n1 m,2 rad\n3,4\n", "row 1, column x"),
                Arguments.of("x,θ\nNA,NA\n3,4\n", "row 1, column x"),
                Arguments.of("   x  θ\n0  1  2\n", "an index too"),
                Arguments.of("x,θ\npi,-pi/2\n3,4\n", "row 1, column x"),
                Arguments.of("x,θ\nabout 1,about 2\n3,4\n", "row 1, column x"),
                Arguments.of("x,θ\none,two\n", "row 1 holds no numbers"),
                Arguments.of("", "empty"),
                Arguments.of("x,θ\n\"1,2\n", "never closed"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void whatCannotBeReadIsExplained(String text, String message) {
        assertThatThrownBy(() -> table(text)).isInstanceOf(InputException.class).hasMessageContaining(message);
    }

    @Test
    void theVeryNameWinsAndDegreesArePointedOut() throws IOException {
        Path file = file("x (ft),x,θ [deg],note\n1,2,3,run #4\n", StandardCharsets.UTF_8);
        try (Table table = Table.open(file, Table.Column.required(List.of("x", "θ")), List.of("note"))) {
            assertThat(table.next()).containsExactly(2, 3);
            assertThat(table.warnings())
                    .satisfiesExactly(
                            first -> assertThat(first).contains("the column 'x (ft)' matches nothing"),
                            second -> assertThat(second).contains("'θ [deg]' is in degrees"));
        }
    }

    @Test
    void aTemperatureNamedTIsNotTakenForTheTime() {
        try (Table table = new Table(
                new ByteArrayInputStream("T\n300\n".getBytes(StandardCharsets.UTF_8)),
                "test",
                List.of(new Table.Column("T", Double.NaN), new Table.Column("t", 0)),
                List.of())) {
            assertThat(table.next()).containsExactly(300, 0);
        }
    }
}
