package pilambda.internal.formula;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import pilambda.Fixtures;
import pilambda.internal.input.Node;

class FormulaTest {
    private static final double[] POINT = {0.3, -0.7, 1.1};

    private final Expr x = Expr.input(3);

    private Expr parse(String text) {
        Scope scope = new Scope();
        Node place = Node.of(text, "test");
        scope.define("x", Term.of(x), place);
        scope.define("A", Term.of(Expr.matrix(3, 3, new double[] {1, 2, 0, 0, -1, 3, 0.5, 0, 1})), place);
        return Formula.parse(place, scope, 1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            -2^2 | -4
            2^3^2 | 512
            2**-1 | 0.5
            1 - 2 - 3 | -4
            8/4/2 | 1
            1e-3 + .5 | 0.501
            \u22122*π/pi | -2
            (A @ x)[2] | 4
            (x @ A)[1] | 0.85
            2*A @ x @ x | -3.51
            ((A + x[1]*A) @ x)[1] | -1.43
            (A @ A)[1, 3] | 6
            roll(x, 1)[1] | 1.1
            roll(x, -1)[1] | -0.7
            sum(max(x, 0)) | 1.4
            min(3, x[3], 2) | 1.1
            atan2(1, -1) | 2.356194490192345
            ln(exp(x[2])) + sign(x[2]) | -1.7
            """)
    void givesTheValueWorkedOutByHand(String text, double expected) {
        assertThat(new Program(List.of(x), List.of(parse(text))).caller().call(POINT)[0][0])
                .isCloseTo(expected, within(1e-12));
    }

    @Property(tries = 120, seed = "1")
    void derivativesOfRandomFormulasMatchFiniteDifferences(@ForAll long seed) {
        String text = "sum(" + random(new SplittableRandom(seed), 4) + ")";
        Expr value = parse(text);
        Expr gradient = Derivative.gradient(value, x);
        Program.Caller caller = new Program(
                        List.of(x), List.of(value, gradient, Derivative.gradient(gradient.component(0), x)))
                .caller();
        double[][] exact = caller.call(POINT);
        for (int i = 0; i < 3; i++) {
            for (int order = 0; order < 2; order++) {
                int lower = order;
                Offset<Double> tolerance =
                        within(1e-6 * (1 + Math.abs(exact[order + 1][i]) + Math.abs(exact[order][0])));
                assertThat(exact[order + 1][i])
                        .as(text)
                        .isCloseTo(Fixtures.slope(at -> caller.call(at)[lower][0], POINT, i, 1e-5), tolerance);
            }
        }
    }

    private static String random(SplittableRandom random, int depth) {
        List<String> leaves = List.of("x", "x[1]", "x[2]", "x[3]", "0.5", "roll(x, 1)", "(A @ x)", "(x @ A)");
        List<String> forms = List.of(
                "(# + #)",
                "(# - #)",
                "(# * #)",
                "(#/(2 + sin(#)))",
                "cos(#)",
                "tan(tanh(#))",
                "asin(0.9*sin(#))",
                "acos(0.9*cos(#))",
                "atan(#)",
                "atan2(#, 2 + cos(#))",
                "sinh(sin(#))",
                "cosh(cos(#))",
                "exp(-tanh(#))",
                "log(1 + (#)^2)",
                "sqrt(1 + (#)^2)",
                "abs(# + 0.123)",
                "min(#, 0.37 + #)",
                "max(#, 0.41 + #)",
                "(2 + sin(#))^cos(#)",
                "atan(#)^3",
                "sum(#)");
        return depth == 0
                ? leaves.get(random.nextInt(leaves.size()))
                : Pattern.compile("#")
                        .matcher(forms.get(random.nextInt(forms.size())))
                        .replaceAll(unused -> random(random, depth - 1));
    }

    @Test
    void fastTanhAgreesWithTheLibrary() {
        for (double value = 1e-12; value < 1e3; value *= 1.3) {
            assertThat(Intrinsics.tanh(-value)).isCloseTo(Math.tanh(-value), withinPercentage(1e-11));
        }
    }

    @Test
    void aLongSumNeedsNoDeepStack() {
        Expr value = parse("0" + " + x[1]".repeat(8000));
        assertThat(new Program(List.of(x), List.of(Derivative.gradient(value, x)))
                        .caller()
                        .call(POINT)[0])
                .containsExactly(8000, 0, 0);
    }

    /** HotSpot does not compile a method of more than 8,000 bytes. */
    @Test
    void methodsOfALargeSystemStaySmallEnoughForTheJit() throws Exception {
        Expr state = Expr.input(400);
        Expr rates = Expr.concat(IntStream.range(0, 400)
                .mapToObj(i -> state.component(i)
                        .apply(Op.SIN)
                        .times(state.component((i + 1) % 400))
                        .plus(i))
                .toList());
        String source = new JavaCode(
                        new Schedule(List.of(state), List.of(rates, Derivative.gradient(rates.dot(rates), state))))
                .source();
        org.codehaus.janino.SimpleCompiler compiler = new org.codehaus.janino.SimpleCompiler();
        compiler.cook(source);
        Path file = Files.write(
                Files.createTempFile("Generated", ".class"),
                compiler.getBytecodes().get(JavaCode.CLASS_NAME));
        StringWriter listing = new StringWriter();
        java.util.spi.ToolProvider.findFirst("javap")
                .orElseThrow()
                .run(new PrintWriter(listing), new PrintWriter(listing), "-c", "-p", file.toString());
        Files.delete(file);
        assertThat(Pattern.compile("(\\d+): return")
                        .matcher(listing.toString())
                        .results()
                        .map(match -> Integer.parseInt(match.group(1))))
                .hasSizeGreaterThan(10)
                .allMatch(length -> length < 8000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
   log10(x[1]) | log(x)/log(10)
   x(1) | x[1]
   pow(x[1], 2) | x^y
   x(t) | without (t)
   x.T @ x | no transpose
   x'*A*x | x @ Q @ x
   np.sin(x[1]) | sin without 'np.'
   e^x[1] | exp(x)
   sine(x[1]) | did you mean 'sin'
   """)
    void aHabitFromAnotherLanguageGetsTheRightHint(String text, String hint) {
        assertThatThrownBy(() -> parse(text)).hasMessageContaining(hint).hasMessageNotContaining("multiply");
    }

    @Test
    void aMissingStarIsStillPointedOut() {
        assertThatThrownBy(() -> parse("x(1 + x[1])")).hasMessageContaining("x*(...)");
    }
}
