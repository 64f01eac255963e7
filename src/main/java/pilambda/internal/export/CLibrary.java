package pilambda.internal.export;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import pilambda.internal.formula.Expr;

/** What the functions of one C file share: constant tables, and the helpers that they turn out to need. */
final class CLibrary {
    private static final int NUMBERS_PER_LINE = 4;

    /** REAL is the type, NAME the prefix, and # marks a libm function that takes an f in single precision. */
    private static final Map<String, String> HELPERS = Map.of(
            "min", "static REAL NAME_min(REAL a, REAL b) { return a < b || a != a ? a : b; }\n",
            "max", "static REAL NAME_max(REAL a, REAL b) { return a > b || a != a ? a : b; }\n",
            "sign", "static REAL NAME_sign(REAL a) { return a > 0 ? 1 : a < 0 ? -1 : a; }\n",
            "sigmoid", "static REAL NAME_sigmoid(REAL a) { return 1 / (1 + exp#(-a)); }\n",
            "softplus", "static REAL NAME_softplus(REAL a) { return (a > 0 ? a : 0) + log1p#(exp#(-fabs#(a))); }\n",
            "tanh",
                    "static REAL NAME_tanh(REAL a) { return a * a * 100 < 1 ? tanh#(a) : 1 - 2 / (exp#(2 * a) + 1); }\n",
            "product", """
                    /* y = m x. Eight running sums let a compiler vectorise without reordering anything. */
                    static void NAME_product(int rows, int columns, const REAL *m, const REAL *x, REAL *y) {
                      for (int i = 0; i < rows; i++, m += columns) {
                        REAL s[8] = {0};
                        int j = 0;
                        for (; j < columns / 8 * 8; j += 8) for (int k = 0; k < 8; k++) s[k] += m[j + k] * x[j + k];
                        y[i] = ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
                        for (int k = 0; k < columns % 8; k++) y[i] += m[j + k] * x[j + k];
                      }
                    }
                    """,
            "transposed", """
                    /* y = m' x, eight columns at a time. */
                    static void NAME_transposed(int rows, int columns, const REAL *m, const REAL *x, REAL *y) {
                      int j = 0;
                      for (; j < columns / 8 * 8; j += 8) {
                        REAL s[8] = {0};
                        for (int i = 0; i < rows; i++) for (int k = 0; k < 8; k++) s[k] += m[i * columns + j + k] * x[i];
                        for (int k = 0; k < 8; k++) y[j + k] = s[k];
                      }
                      for (int k = 0; k < columns % 8; k++) {
                        y[j + k] = 0;
                        for (int i = 0; i < rows; i++) y[j + k] += m[i * columns + j + k] * x[i];
                      }
                    }
                    """);

    private final String name;
    private final boolean single;
    private final Map<java.nio.DoubleBuffer, String> tables = new LinkedHashMap<>();
    private final Set<String> helpers = new TreeSet<>();

    CLibrary(String name, boolean single) {
        this.name = name;
        this.single = single;
    }

    String type() {
        return single ? "float" : "double";
    }

    String literal(double value) {
        double rounded = single ? (float) value : value;
        String digits = Double.isNaN(value)
                ? "(" + type() + ") NAN"
                : Double.isInfinite(rounded)
                        ? "(" + type() + ") INFINITY"
                        : single ? Math.abs((float) value) + "f" : String.valueOf(Math.abs(value));
        return value < 0 ? "(-" + digits + ")" : digits;
    }

    String table(Expr constant) {
        return tables.computeIfAbsent(
                java.nio.DoubleBuffer.wrap(constant.data()), unused -> name + "_c" + tables.size());
    }

    String libm(String function) {
        return function + (single ? "f" : "");
    }

    /** The name of one of our helpers, which the file will then define. */
    String helper(String plain) {
        helpers.add(plain);
        return name + "_" + plain;
    }

    String definitions() {
        StringBuilder text = new StringBuilder();
        tables.forEach((values, table) -> {
            text.append("static const ")
                    .append(type())
                    .append(' ')
                    .append(table)
                    .append('[')
                    .append(values.limit())
                    .append("] = {");
            for (int i = 0; i < values.limit(); i++) {
                text.append(i % NUMBERS_PER_LINE == 0 ? "\n  " : " ")
                        .append(literal(values.get(i)))
                        .append(',');
            }
            text.append("\n};\n");
        });
        helpers.forEach(helper -> text.append('\n')
                .append(requireNonNull(HELPERS.get(helper))
                        .replace("REAL", type())
                        .replace("#", single ? "f" : "")
                        .replace("NAME", name)));
        return text.toString();
    }
}
