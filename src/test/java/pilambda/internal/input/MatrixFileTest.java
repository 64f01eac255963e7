package pilambda.internal.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.input.MatrixFile.Layout;

/** In the tables of this class, a ~ stands for a line break. */
class MatrixFileTest {
    private static final double[][] CLEAN = {{10, 4000}, {15, 3900}, {25, 3200}};
    private static final Path PROBLEM = Path.of("src/test/resources/faults/table.yaml");

    @TempDir
    Path folder;

    private final List<String> warnings = new ArrayList<>();

    private double[][] read(String text, Layout layout) {
        return MatrixFile.read(Fixtures.write(folder.resolve("m.csv"), text.replace('~', '\n')), layout, warnings::add);
    }

    private static double[][] plain(String text) {
        return Arrays.stream(text.split("~"))
                .map(row -> Arrays.stream(row.split(","))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toArray(double[][]::new);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                // Typed by hand, and saved by spreadsheets.
                "10,4000~15,3900~25,3200",
                "10,0;4000~15,0;3900~25,0;3200",
                "10,0 4000,0~15,0 3900,0~25,0 3200,0~",
                "Matrix A~a,b~10,4000~~15,3900~25,3200~",
                "Engine map, run 3 of the test~10,4000~15,3900~25,3200",
                "3x2 matrix~10 4000~15 3900~25 3200",
                "Gains ...~10,4000~15,3900~25,3200",
                "Engine map,,~speed,force,~m/s,N,~10,4000,~15,3900,~25,3200,~,,",
                "speed,force~,N~10,4000~15,3900~25,3200",
                "speed,force~1/s,kg m^2~10,4000~15,3900~25,3200",
                ",speed,force~,10,4000~,15,3900~,25,3200",
                "10,4000 # at idle; cold, too~15,3900#x~25,3200, # last",
                "10 4000 // at idle and cold~15 3900~25 3200",
                // NumPy.
                "# speed force~1.0e+01 4.0e+03~1.5e+01 3.9e+03~2.5e+01 3.2e+03~# footer",
                "[[  10 4000]~ [  15 3900]~ [  25 3200]]",
                "array([[  10., 4000.],~       [  15., 3900.],~       [  25., 3200.]])",
                // pandas.
                ",0,1~0,10,4000~1,15,3900~2,25,3200",
                "Unnamed: 0,0,1~0,10,4000~1,15,3900~2,25,3200",
                ",speed,force~unit,m/s,N~3,10,4000~7,15,3900~8,25,3200",
                ",0,1~a,10,4000~b,15,3900~c,25,3200",
                "\tspeed\tforce~0\t10\t4000~1\t15\t3900~2\t25\t3200",
                "   speed  force~4     10   4000~0     15   3900~9     25   3200~~[3 rows x 2 columns]",
                "   top speed  force~0         10   4000~1         15   3900~2         25   3200",
                "    0     1~0  10  4000~1  15  3900~2  25  3200",
                "    0     1~a  10  4000~b  15  3900~c  25  3200",
                " speed  force~    10   4000~    15   3900~    25   3200",
                // R.
                "\"\",\"V1\",\"V2\"~\"1\",10,4000~\"2\",15,3900~\"3\",25,3200",
                "\"\";\"V1\";\"V2\"~\"1\";10,0;4000~\"2\";15;3900~\"3\";25;3200",
                "\"V1\",\"V2\"~\"4\",10,4000~\"2\",15,3900~\"9\",25,3200",
                "\"1\" 10 4000~\"2\" 15 3900~\"3\" 25 3200",
                "  speed force~1    10  4000~2    15  3900~3    25  3200",
                "     [,1] [,2]~[1,]   10 4000~[2,]   15 3900~[3,]   25 3200",
                "# A tibble: 3 x 2~  speed force~  <dbl> <dbl>~1    10  4000~2    15  3900~3    25  3200",
                // MATLAB and Octave.
                "% gains~10\t4000~15\t3900~25\t3200",
                "A =~~          10        4000~          15        3900~          25        3200",
                "10 4000; % at idle and cold~15 3900;~25 3200",
                "    speed    force~    _____    _____~~     10      4000 ~     15      3900 ~     25      3200 ",
                "# Created by Octave~# name: A~# type: matrix~# rows: 3~# columns: 2~ 10 4000~ 15 3900~ 25 3200~~",
                // Markdown.
                "```csv~10,4000~15,3900~25,3200~```",
                "| speed | force |~|---|---|~| 10 | 4000 |~| 15 | 3900 |~| 25 | 3200 |",
                "|    |  0 |    1 |~|---:|---:|-----:|~|  0 | 10 | 4000 |~|  1 | 15 | 3900 |~|  2 | 25 | 3200 |"
            })
    void matricesAsPeopleSaveThemGiveTheCleanResult(String text) {
        assertThat(read(text, Layout.UNKNOWN)).isDeepEqualTo(CLEAN);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '@', quoteCharacter = '`', textBlock = """
            1,2,3~4,,6 @ row 2, column 2: the cell is empty
            1,2,3~4,5, @ row 2, column 3: the cell is empty
            1,2~3 @ row 2 has 1 number
            a,b~,2~,4 @ row 1, column 1: the cell is empty
            a,b~1,~3, @ no number in the last column
            nan~4 @ row 1, column 1
            n/a,n/a~1,2 @ row 1, column 1
            0,1~10,4000~15,3900 @ :1: the first row, '0,1', may be a header
            0,1~0.0,1.0~-2.5,-3.0 @ may be a header
            0~10.0~15.0 @ may be a header
            0,1,2~5,6,7 @ may be a header
            ` 0    1~10 4000~15 3900` @ may be a header
            | 0 | 1 |~|--:|--:|~| 3 | 4 | @ Markdown
            speed force~1 10 4000~2 15 3900~3 25 3200 @ may be an index
            `       force~speed       ~10      4000~15      3900` @ index, but may hold data
            `     force~1.5   4000~2.5   3900` @ index, but may hold data
            id,iq~-1.5,2~0.5,3 @ named like an index
            10 4000 measured at idle~15 3900 @ :1: '10 4000 measured at idle' looks like a row
            10 m/s,4000 N~15,3900 @ looks like a row
            1O,4000~15,3900 @ looks like a row
            ten,4000~15,3900 @ looks like a row
            ,4000~15,3900 @ looks like a row
            rpm,100,200~10,1,2~20,3,4 @ looks like a row
            Mazda RX4 21 6~Valiant 18 6~Duster 14 8 @ looks like a row
            10,5%~15,6% @ '5%' is not a finite number
            10,4000~15,3900~Total,7900 @ 'Total' is not a finite number
            1,2;~3,4; @ decimal comma
            A = [1 2; 3 4]; @ looks like a row
            [[1 2 3~  4 5]~ [6 7 8~  9 0]] @ looks like a row
            [[1 2 ... 8 9]~ [3 4 ... 6 7]] @ leaves out
            `     a~0    1~..  ..~99   2~~[100 rows x 1 columns]` @ leaves out
            `   a  b~0  1  2~~[5 rows x 2 columns]` @ the footer says 5 by 2
            `# A tibble: 9 x 1~      a~1     5~# i 8 more rows` @ leaves out
            0    10~1    15~dtype: int64 @ Series
            A =~   1.0e+03 *~    0.0100~    4.0000 @ scale factor
            Columns 1 through 2~1 2~Columns 3 through 4~3 4 @ wraps
            `# name: A~# type: diagonal matrix~1~1` @ Octave
            `# name: A~ 1 2~# name: B~ 3 4` @ a second variable
            %%MatrixMarket matrix coordinate real general~2 2 1~1 1 5 @ Matrix Market
            speed,force @ holds no numbers
            """)
    void whatIsFaultyOrAmbiguousIsRefusedWithTheCause(String text, String cause) {
        assertThatThrownBy(() -> read(text, Layout.UNKNOWN))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0,1~0,0",
                "0,1~-2,-3",
                "0,1~1,0",
                "0,1~-98.1,-0.5",
                "0~1",
                "0~0.5~0",
                "0,1,2",
                "1,2~3,4~5,6",
                "1~2~3"
            })
    void aTrueMatrixThatBeginsLikeANumberingIsReadAsItIs(String text) {
        assertThat(read(text, Layout.UNKNOWN)).isDeepEqualTo(plain(text));
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '@', textBlock = """
            0,1~1,0~0,0 @ 'header: false'
            0,1~0.5,0.8~1.0,0.3 @ 'header: false'
            0,1,2~3,4,5~6,7,9 @ 'header: false'
            0~15~25 @ 'header: false'
            2,2~5,6~7,8 @ the size of the matrix
            0,10,4000~1,15,3900~2,25,3200 @ 'index: false'
            0,10,4000~1,15,3900 @ 'index: false'
            1,3.5~2,2.1~3,1.4 @ 'index: false'
            """)
    void whereThatCannotBeToldItIsKeptWithAWarningUntilTheUserSays(String text, String advice) {
        assertThat(read(text, new Layout(false, false))).isDeepEqualTo(plain(text));
        assertThat(warnings).isEmpty();
        assertThat(read(text, Layout.UNKNOWN)).isDeepEqualTo(plain(text));
        assertThat(warnings).singleElement().asString().contains("m.csv:1", advice);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '@', textBlock = """
            0,1~10,4000~15,3900~25,3200 @ true @
            Title~0,1~10,4000~15,3900~25,3200 @ true @
            a,b~10,4000~15,3900~25,3200 @ true @
            rpm,100,200~5,10,4000~6,15,3900~7,25,3200 @ true @ true
            a b~1 10 4000~2 15 3900~3 25 3200 @ true @ true
            0,10,4000~1,15,3900~2,25,3200 @ @ true
            2024-01-01,10,4000~2024-01-02,15,3900~2024-01-03,25,3200 @ @ true
            id,iq~10,4000~15,3900~25,3200 @ @ false
            """)
    void theUserMaySayWhatIsMeant(String text, Boolean header, Boolean index) {
        assertThat(read(text, new Layout(header, index))).isDeepEqualTo(CLEAN);
        assertThat(warnings).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "file: table-comment.csv",
                "file: table-printed.csv",
                "file: table-row-names.csv",
                "file: table-unit-row.csv",
                "file: table-numbered-header.csv, header: true"
            })
    void checkFindsTheEquilibriumOfTheTable(String keys) {
        Fixtures.Result result = Fixtures.cli("check", PROBLEM, "--set", "problem.parameters.tab={" + keys + "}")
                .ok();
        assertThat(result.out()).contains("x1=4000", "x2=95", "x3=12900");
        assertThat(result.err()).isEmpty();
    }

    @Test
    void aFirstColumnOfTextIsLeftOutWithAWarning() {
        assertThat(read("gear,speed,force~low,10,4000~second gear,15,3900~top,25,3200", Layout.UNKNOWN))
                .isDeepEqualTo(CLEAN);
        assertThat(warnings).singleElement().asString().contains("the first column holds text");
    }

    @Test
    void aWarningReachesTheUserEvenIfTheShapesThenFail() {
        Fixtures.write(folder.resolve("m.csv"), "0,1\n2,1\n3,4\n");
        String problem = Fixtures.scalar("u", "x^2 + u^2", "{}") + "  parameters: {A: {file: m.csv}}\n";
        Path file = Fixtures.write(folder.resolve("p.yaml"), problem);
        assertThat(Fixtures.cli("check", file).ok().err()).contains("warning: ", "may be a header");
        assertThat(Fixtures.cli("check", file, "--set", "problem.define.b=solve(A, [1, 1])")
                        .err())
                .contains("error: ", "may be a header");
    }
}
