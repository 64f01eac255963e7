package pilambda.internal.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;
import pilambda.internal.input.Text;
import pilambda.internal.input.Words;

/** Parses formulas by recursive descent. From loosest to tightest: comparisons, sums, products, signs, powers, indices. */
public final class Formula {
    private static final Pattern NAME = Pattern.compile(Lexer.NAME);

    private final Lexer lexer;
    private final Scope scope;
    private int depth;
    private int column;

    /** Whether this part is a branch that a constant condition rules out, so that its value need not be a number. */
    private boolean dead;

    private Formula(String text, Scope scope) {
        this.lexer = new Lexer(text);
        this.scope = scope;
    }

    public static boolean isName(String text) {
        return NAME.matcher(text).matches();
    }

    /** The value of the formula in a node, which may be a matrix. */
    public static Term parse(Node node, Scope scope) {
        if (!node.isList()) {
            return parse(node, scope, Formula::sum);
        }
        if (node.items().isEmpty()) {
            throw node.error("the list is empty");
        }
        try {
            return Term.stacked(
                    node.items().stream().map(item -> parse(item, scope)).toList());
        } catch (Term.Mismatch e) {
            throw node.error(String.valueOf(e.getMessage()));
        }
    }

    /** The inequalities of a comparison, such as {@code -1 <= x <= 1}, which must all hold. */
    public static List<Inequality> comparison(Node node, Scope scope) {
        return parse(node, scope, Formula::inequalities);
    }

    /** The difference of the two sides of a formula such as {@code x == 1}. */
    public static Expr equation(Node node, Scope scope) {
        return parse(node, scope, parser -> {
            Term left = parser.sum();
            Lexer.Token sign = parser.lexer.peek();
            parser.expect("==");
            return parser.combine(sign, Op.SUBTRACT, left, parser.sum()).value();
        });
    }

    private static <T> T parse(Node node, Scope scope, Function<Formula, T> rule) {
        String text = node.text();
        Formula parser = new Formula(text, scope);
        try {
            T result = rule.apply(parser);
            parser.expect("");
            return result;
        } catch (Term.Mismatch e) {
            String cause = String.valueOf(e.getMessage());
            int advice = cause.indexOf("; ");
            String where = " at column " + parser.column + " of " + Words.quote(text);
            throw node.error((advice < 0 ? cause + where : cause.substring(0, advice) + where + cause.substring(advice))
                    + Text.encodingAdvice(text));
        }
    }

    /** The value of a formula that must give a vector of this size. A scalar is repeated. */
    public static Expr parse(Node node, Scope scope, int size) {
        Term term = parse(node, scope);
        if (term.isMatrix() || (term.size() != size && term.size() != 1)) {
            throw node.error("shapes do not match: expected " + (size == 1 ? "a scalar" : "a vector of " + size)
                    + ", but the formula gives " + term.shape() + (size == 1 ? "; sum(...) adds up components" : ""));
        }
        return term.value().spread(size);
    }

    private List<Inequality> inequalities() {
        List<Inequality> all = new ArrayList<>();
        for (Term left = sum(); lexer.sees("<", "<=", ">", ">="); ) {
            Lexer.Token sign = lexer.next();
            Term right = sum();
            boolean below = sign.text().startsWith("<");
            all.add(new Inequality(
                    combine(sign, Op.SUBTRACT, below ? left : right, below ? right : left)
                            .value(),
                    sign.text().length() == 1));
            left = right;
        }
        if (all.isEmpty()) {
            column = lexer.peek().column();
            throw new Term.Mismatch("expected <= or >=, but found " + shown(lexer.peek())
                    + (lexer.sees("=", "==")
                            ? "; allow some room in place of an equality, as in abs(x - 1) <= 0.01"
                            : ""));
        }
        return all;
    }

    private Term sum() {
        Term total = product();
        while (lexer.sees("+", "-")) {
            Lexer.Token sign = lexer.next();
            total = combine(sign, sign.text().equals("+") ? Op.ADD : Op.SUBTRACT, total, product());
        }
        return total;
    }

    private Term product() {
        Term total = signed();
        while (lexer.sees("*", "/", "@")) {
            Lexer.Token sign = lexer.next();
            Term factor = signed();
            column = sign.column();
            total = sign.text().equals("@")
                    ? checked(Term.product(total, factor))
                    : combine(sign, sign.text().equals("*") ? Op.MULTIPLY : Op.DIVIDE, total, factor);
        }
        return total;
    }

    private Term signed() {
        if (++depth > Limits.FORMULA_DEPTH) {
            throw new Term.Mismatch("the formula is nested deeper than the limit of " + Limits.FORMULA_DEPTH);
        }
        Term term;
        if (lexer.sees("+", "-")) {
            term = lexer.next().text().equals("-") ? checked(signed().negate()) : signed();
        } else {
            term = indexed();
            if (lexer.sees("^", "**")) {
                term = combine(lexer.next(), Op.POWER, term, signed());
            }
        }
        depth--;
        return term;
    }

    private Term indexed() {
        Term term = atom();
        while (lexer.sees("[")) {
            lexer.next();
            term = checked(subscripted(term));
        }
        return term;
    }

    /** What an index, a range, or for a matrix two of them pick out. The opening bracket has been read. */
    private Term subscripted(Term term) {
        Range rows = range(term, term.rows());
        int width = Math.max(term.columns(), 1);
        Range columns = new Range(0, width, false);
        if (lexer.sees(",")) {
            lexer.next();
            columns = range(term, width);
        }
        expect("]");
        int count = columns.count();
        int first = rows.from() * width + columns.from();
        Expr entries = term.value()
                .gather(IntStream.range(0, rows.count() * count)
                        .map(k -> first + k / count * width + k % count)
                        .toArray());
        return rows.single() ? Term.of(entries) : Term.of(new Matrix(entries, rows.count(), count));
    }

    /** Some rows or columns, counted from 0, and whether they were given as one index. */
    private record Range(int from, int count, boolean single) {}

    private Range range(Term term, int length) {
        int first = lexer.sees(":") ? 1 : index(term, length);
        if (!lexer.sees(":")) {
            return new Range(first - 1, 1, true);
        }
        lexer.next();
        int last = lexer.sees("]", ",") ? length : index(term, length);
        if (last < first) {
            throw new Term.Mismatch("the slice " + first + ":" + last
                    + " is empty; it runs from the first index to the last, both included");
        }
        return new Range(first - 1, last - first + 1, false);
    }

    private int index(Term term, int length) {
        int index = Functions.whole(sum(), "an index");
        if (index < 1 || index > length) {
            throw new Term.Mismatch(
                    "index " + index + " is out of range for " + term.shape() + "; indices run from 1 to " + length);
        }
        return index;
    }

    private Term atom() {
        Lexer.Token token = lexer.next();
        column = token.column();
        if (token.isNumber() && Node.isNumber(token.text())) {
            return checked(Term.of(Expr.constant(Double.parseDouble(token.text()))));
        }
        if (token.isName()) {
            return lexer.sees("(")
                    ? checked(call(token))
                    : scope.lookUp(token.text(), () -> Hints.forName(token.text(), lexer.peek(), lexer.peekFurther()));
        }
        if (token.text().equals("(")) {
            Term inner = sum();
            expect(")");
            return inner;
        }
        if (token.text().equals("[")) {
            List<Term> items = list("]");
            column = token.column();
            return checked(Term.stacked(items));
        }
        throw new Term.Mismatch("expected a number, a name or '(', but found " + shown(token)
                + (token.text().equals(".") ? "; * / and ^ already work element by element" : ""));
    }

    private Term call(Lexer.Token token) {
        String name = token.text();
        lexer.next();
        if (!Functions.NAMES.contains(name)) {
            Term own = scope.find(name);
            throw new Term.Mismatch(
                    own == null
                            ? "unknown function " + Words.quote(name) + Hints.forFunction(name, Functions.NAMES)
                            : Words.quote(name) + " is not a function"
                                    + Hints.forCall(
                                            name,
                                            own,
                                            lexer.peek(),
                                            lexer.peekFurther().text().equals(")")));
        }
        if (name.equals("where")) {
            return where(token);
        }
        List<Term> args = list(")");
        column = token.column();
        return new Functions(scope).call(name, args);
    }

    private Term where(Lexer.Token token) {
        Term truth = inequalities().stream()
                .map(one -> Term.of(one.truth()))
                .reduce((a, b) -> Term.combine(Op.MULTIPLY, a, b))
                .orElseThrow();
        Term then = branch(truth.value().is(0));
        Term otherwise = branch(truth.value().is(1));
        expect(")");
        column = token.column();
        Term shape = Term.wider(Term.wider(then, otherwise, ""), truth, "");
        List<Expr> parts = List.of(truth.value(), then.value(), otherwise.value());
        Expr chosen = Branch.choose(parts.get(0), parts.get(1), parts.get(2)).spread(shape.size());
        scope.count(
                Math.max(
                        0,
                        Graphs.order(List.of(chosen)).size()
                                - Graphs.order(parts).size()),
                0);
        return shape.with(chosen);
    }

    private Term branch(boolean ruledOut) {
        expect(",");
        boolean outer = dead;
        dead |= ruledOut;
        Term term = sum();
        dead = outer;
        return ruledOut ? term.with(Expr.filled(term.size(), 0)) : term;
    }

    private List<Term> list(String end) {
        List<Term> items = new ArrayList<>(List.of(sum()));
        while (lexer.sees(",")) {
            lexer.next();
            items.add(sum());
        }
        expect(end);
        return items;
    }

    private Term combine(Lexer.Token sign, Op op, Term a, Term b) {
        column = sign.column();
        Expr square = op == Op.POWER && b.isScalar() ? scope.squareOf(a.parts().get(0)) : null;
        if (square != null && b.isConstant() && b.value().at(0) % 2 == 0) {
            return checked(Term.of(square.power(b.value().times(0.5))));
        }
        if (!dead && op == Op.DIVIDE && b.parts().get(0).is(0)) {
            throw new Term.Mismatch("division by zero");
        }
        return checked(Term.combine(op, a, b));
    }

    private Term checked(Term term) {
        if (!dead && !Arrays.stream(term.parts().get(0).data()).allMatch(Double::isFinite)) {
            throw new Term.Mismatch("the value is not a finite number");
        }
        scope.count(1, term.size());
        return term;
    }

    private void expect(String text) {
        Lexer.Token token = lexer.next();
        if (token.text().equals(text)) {
            return;
        }
        column = token.column();

        if (token.isName() || Node.isNumber(token.text()) || token.text().equals("(")) {
            throw new Term.Mismatch("missing operator before " + shown(token) + "; write * to multiply, as in 2*x");
        }
        throw new Term.Mismatch((text.isEmpty() ? "unexpected " : "expected '" + text + "', but found ")
                + shown(token)
                + Hints.forSign(token.text(), lexer.peek()));
    }

    private static String shown(Lexer.Token token) {
        return token.text().isEmpty() ? "the end of the formula" : Words.quote(token.text());
    }
}
