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
import java.util.Map;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.numerics.Vectors;

class FormulaTest {
    private static final double[] POINT = {0.3, -0.7, 1.1};

    private final Expr x = Expr.input(3);
    private final Expr u = Expr.input(2);

    private Expr parse(String text) {
        Scope scope = new Scope();
        Node place = Node.of(text, "test");
        scope.define("x", Term.of(x), place);
        scope.define("u", Term.of(u), place);
        scope.sampleAt(List.of(Map.of(x, Expr.constant(POINT))));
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
            [1, 2, x[1]] @ x | -0.77
            ([[x[1], 2], [0, -x[3]]] @ x[2:3])[2] | -1.21
            (x[:2] @ [[x[1], 2], [1, 0]])[1] | -0.61
            sum(A[2:3, 3]) + sum(A[1, :]) + sum(A[2:, 1:2] @ [1, 1]) | 6.5
            (transpose(A) @ x)[1] | 0.85
            (transpose([[1, x[1]], [2, 3]]) @ [[1, 0], [x[3], 1]])[2, 1] | 3.6
            solve(A, A @ x)[2] | -0.7
            solve([[0, x[1]], [x[3], 1]], [0.6, 4.2])[1] | 2
            solve(x[1]*A, A)[2, 2] | 3.333333333333333
            cross(x, [1, 0, 0])[3] + cross([1, 2], x[1:2]) | -0.6
            norm([3, 4*x[1]/0.3]) + norm(x)^2 + dot(x, x) | 8.58
            sum(clip(x, -0.5, [1, 1, 1])) | 0.8
            log10(1000*x[1]/0.3) | 3
            sum(where(x >= 0.3, sqrt(x), -x)) - sqrt(0.3) - sqrt(1.1) | 0.7
            where(0 < x[1] < 0.3, 1, 2) + where(1 > 2, x[1]/0, 5) | 7
            interp(x, [0, 1, 1.05], [4, 2, 7]) @ [1, 10, 100] | 743.4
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
                "where(# <= 0.123, #, #)",
                "norm([1, 1, 1]*# + [0, 1, 2])",
                "cross(x + #, x*#)",
                "interp(#, [-1.03, 0.21, 0.9], [1, -1, 2])",
                "solve([[sum(sin(#)), 5, 0], [6, x[1], 0], [1, sum(cos(#)), 9]], x*#)",
                "log10(2 + sin(#))",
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

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sum(where(x > 0, sqrt(x)*log(x), x^2))",
                "where(x[2] > 0, sum(x^1.5), x[2]^2)",
                "sum(where(x < -5, sum(log(x))/(x - x), x^2))",
                "sum(where(x > 0, where(x > 1, acos(2 - x), asin(x)), x^2 + 0*exp(x)))",
                "x[2]^2 + norm(x - [0.3, -0.7, 1.1])*(x[2] + 0.7)^2"
            })
    void aBranchThatIsNotTakenSpoilsNothing(String text) {
        Expr gradient = Derivative.gradient(parse(text), x);
        double[][] results = new Program(List.of(x), List.of(gradient, Derivative.gradient(gradient.sum(), x)))
                .caller()
                .call(POINT);
        assertThat(Vectors.isFinite(Vectors.join(results))).isTrue();
        assertThat(new double[] {results[0][1], results[1][1]}).containsExactly(new double[] {-1.4, 2}, within(1e-12));
    }

    @Test
    void aTableHasOneSlopeAtAKnot() {
        Expr slope = Derivative.gradient(parse("interp(x[1], [0, 0.3, 1], [0, 0.6, 2])"), x);
        assertThat(new Program(List.of(x), List.of(slope)).caller().call(POINT)[0][0])
                .isCloseTo(2, within(1e-12));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            solve([[2 + sin(x[1]), 1], [1, x[2]^2 + 1]], [u[1] - x[1], x[2]])[2] | 1
            (sin([x[1], u[1]])[1]*[u[2], x[2]])[1] + cross(x, [0, 0, u[1]])[1] | 1
            ([[x[1], u[1]], [0, x[2]]] @ [u[2], x[3]])[1] | 1
            where(x[1] > 0, u[1]/x[1], u[2]) | 1
            norm(u)^2 | 2
            where(u[1] > 0, u[1], 0) | 3
            """)
    void theDegreeInTheControlIsSeenThroughMatrices(String text, int degree) {
        assertThat(Graphs.degree(parse(text), u)).isEqualTo(degree);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [[1, 2], [3]] @ x | item 2 is a scalar and item 1 is a vector of 2
            x[2:4] | index 4 is out of range
            x[3:2] | the slice 3:2 is empty
            solve([[1, 2], [2, 4]], x[:2]) | is singular at column 1
            solve([[x[1], 2*x[1]], [x[2], 2*x[2]]], x[:2]) | singular throughout the ranges
            solve(A, x[:2]) | a 3x3 matrix and a vector of 2
            interp(x[1], [0, 2, 1], x) | must increase, but entry 3 is 1 after 2
            interp(x[1], [0, 1], x) | two lists of one length
            cross(x, x[:2]) | two vectors of 3
            clip(x, 1, -1) | reversed
            where(x[1], 1, 2) | expected <= or >=
            where(x > 0, [1, 2], 0) | shapes do not match
            """)
    void aMistakeIsNamed(String text, String message) {
        assertThatThrownBy(() -> parse(text)).isInstanceOf(InputException.class).hasMessageContaining(message);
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
   log2(x[1]) | log(x)/log(2)
   inv(A) @ x | solve(A, b)
   x[1] > 0 | where(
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

    @Test
    void activationsOfLongVectorsAgreeWithTheLibrary() {
        double[] x = Vectors.join(
                Vectors.of(4001, k -> (k - 2000) / 40.0),
                new double[] {1e-300, -1e-9, 1e300, Double.NEGATIVE_INFINITY, Double.NaN});
        Expr input = Expr.input(x.length);
        double[][] found = new Program(List.of(input), List.of(input.apply(Op.TANH), input.apply(Op.SIGMOID)))
                .caller()
                .call(x);
        for (int k = 0; k < x.length; k++) {
            assertThat(found[0][k])
                    .isCloseTo(Math.tanh(x[k]), within(Vectors.positiveOr(2e-14 * Math.abs(Math.tanh(x[k])), 0)));
            assertThat(found[1][k]).isCloseTo(1 / (1 + Math.exp(-x[k])), within(2e-14));
        }
    }
}
