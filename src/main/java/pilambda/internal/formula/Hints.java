package pilambda.internal.formula;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import pilambda.internal.input.Words;

/** Advice for a formula that is written as another language would have it. Each hint begins with "; ", or is empty. */
final class Hints {
    /** What to write for a function that other languages have, by its name in lower case. */
    private static final Map<String, String> SPELLINGS = Map.ofEntries(
            Map.entry("log2", "log(x)/log(2)"),
            Map.entry("log1p", "log(1 + x)"),
            Map.entry("expm1", "exp(x) - 1"),
            Map.entry("exp2", "2^x"),
            Map.entry("pow", "x^y"),
            Map.entry("power", "x^y"),
            Map.entry("square", "x^2"),
            Map.entry("sqr", "x^2"),
            Map.entry("cbrt", "x^(1/3)"),
            Map.entry("hypot", "sqrt(x^2 + y^2)"),
            Map.entry("inv", "solve(A, b) for the inverse of A times b"),
            Map.entry("inverse", "solve(A, b) for the inverse of A times b"),
            Map.entry("if", "where(a <= b, p, q)"),
            Map.entry("ifelse", "where(a <= b, p, q)"),
            Map.entry("interp1", "interp(x, xs, ys)"),
            Map.entry("matmul", "A @ x"),
            Map.entry("clamp", "clip(x, low, high)"),
            Map.entry("sat", "clip(x, low, high)"),
            Map.entry("relu", "max(x, 0)"),
            Map.entry("heaviside", "where(x >= 0, 1, 0)"),
            Map.entry("step", "where(x >= 0, 1, 0)"),
            Map.entry("sigmoid", "1/(1 + exp(-x))"),
            Map.entry("mean", "sum(x)/n"),
            Map.entry("sec", "1/cos(x)"),
            Map.entry("csc", "1/sin(x)"),
            Map.entry("cot", "1/tan(x)"),
            Map.entry("sech", "1/cosh(x)"),
            Map.entry("sind", "sin(x*pi/180)"),
            Map.entry("cosd", "cos(x*pi/180)"),
            Map.entry("asinh", "log(x + sqrt(x^2 + 1))"),
            Map.entry("acosh", "log(x + sqrt(x^2 - 1))"),
            Map.entry("atanh", "log((1 + x)/(1 - x))/2"),
            Map.entry("arcsin", "asin(x)"),
            Map.entry("arccos", "acos(x)"),
            Map.entry("arctan", "atan(x)"),
            Map.entry("arctan2", "atan2(y, x)"),
            Map.entry("fabs", "abs(x)"),
            Map.entry("sgn", "sign(x)"),
            Map.entry("maximum", "max(x, y)"),
            Map.entry("minimum", "min(x, y)"));

    private static final String TRANSPOSE =
            "; vectors need no transpose: write x @ Q @ x for a quadratic form, and transpose(A) for a matrix";

    private Hints() {}

    /** For a name before a bracket that is no function and none of the user's names. */
    static String forFunction(String name, List<String> functions) {
        String spelling = SPELLINGS.get(name.toLowerCase(Locale.ROOT));
        return spelling != null ? "; write " + spelling : Words.suggestion(name, functions);
    }

    /** For one of the user's names before a bracket, given the first token inside, and whether that stands alone. */
    static String forCall(String name, Term value, Lexer.Token inside, boolean alone) {
        if (alone && inside.text().equals("t")) {
            return "; write " + name + " alone, without (t)";
        }
        if (value.size() > 1 && (alone || value.isMatrix())) {
            return "; an index takes square brackets, as in " + name
                    + (value.isMatrix() ? "[1, 2]" : "[" + inside.text() + "]");
        }
        if (alone && inside.isNumber()) {
            return "; it is a scalar, so write " + name + " alone, or give it a size and write " + name + "["
                    + inside.text() + "]";
        }
        return "; to multiply, write " + name + "*(...)";
    }

    /** For an unknown name, given the two tokens after it. */
    static String forName(String name, Lexer.Token next, Lexer.Token after) {
        if (next.text().equals(".") && after.isName()) {
            String spelling = SPELLINGS.get(after.text());
            return "; names take no prefix, so write "
                    + (spelling != null ? spelling : after.text() + " without " + Words.quote(name + "."));
        }
        if (name.equalsIgnoreCase("e")) {
            return next.text().equals("^") || next.text().equals("**")
                    ? "; write exp(x) for e^x"
                    : "; write exp(1) for Euler's number";
        }
        return "";
    }

    /** For a sign where an operator was expected, given the token after it. */
    static String forSign(String sign, Lexer.Token next) {
        return switch (sign) {
            case "." ->
                next.text().equals("T")
                                || next.text().equals("'")
                                || next.text().equals("transpose")
                        ? TRANSPOSE
                        : next.isName() ? forMethod(next.text()) : "; * / and ^ already work element by element";
            case "'", "’", "′" -> TRANSPOSE + ". A derivative needs a state of its own";
            case "<", "<=", ">", ">=" -> "; a comparison has no value, so write where(a <= b, p, q)";
            case ";" -> "; write a matrix by rows, as in [[a, b], [c, d]]";
            case "\\" -> "; write solve(A, b)";
            case "," -> "; decimals take a point";
            default -> "";
        };
    }

    private static String forMethod(String name) {
        return "; there are no methods, so write " + SPELLINGS.getOrDefault(name, name + "(x)");
    }
}
