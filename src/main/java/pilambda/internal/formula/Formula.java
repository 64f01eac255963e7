package pilambda.internal.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;
import pilambda.internal.input.Text;
import pilambda.internal.input.Words;

/** Parses formulas by recursive descent. From loosest to tightest: sums, products, signs, powers, indices. */
public final class Formula {
    private static final Pattern NAME = Pattern.compile(Lexer.NAME);
    private static final List<String> FUNCTIONS = List.of(
            "sin cos tan asin acos atan atan2 sinh cosh tanh exp log ln sqrt abs sign min max sum roll".split(" "));

    private final Lexer lexer;
    private final Scope scope;
    private int depth;
    private int column;

    private Formula(String text, Scope scope) {
        this.lexer = new Lexer(text);
        this.scope = scope;
    }

    public static boolean isName(String text) {
        return NAME.matcher(text).matches();
    }

    /** The value of the formula in a node, which may be a matrix. */
    public static Term parse(Node node, Scope scope) {
        String text = node.text();
        Formula parser = new Formula(text, scope);
        try {
            Term term = parser.sum();
            parser.expect("");
            return term;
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
            for (Term index : list("]")) {
                term = checked(element(term, whole(index, "an index")));
            }
        }
        return term;
    }

    private static Term element(Term term, int index) {
        Expr value = term.value();
        if (index < 1 || index > value.rows()) {
            throw new Term.Mismatch("index " + index + " is out of range for " + term.shape()
                    + "; indices run from 1 to " + value.rows());
        }
        int width = Math.max(value.columns(), 1);
        return Term.of((value.isMatrix() ? Expr.constant(value.data()) : value).slice((index - 1) * width, width));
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
        throw new Term.Mismatch("expected a number, a name or '(', but found " + shown(token)
                + (token.text().equals(".") ? "; * / and ^ already work element by element" : ""));
    }

    private Term call(Lexer.Token token) {
        String name = token.text();
        lexer.next();
        if (!FUNCTIONS.contains(name)) {
            Term own = scope.find(name);
            throw new Term.Mismatch(
                    own == null
                            ? "unknown function " + Words.quote(name) + Hints.forFunction(name, FUNCTIONS)
                            : Words.quote(name) + " is not a function"
                                    + Hints.forCall(
                                            name,
                                            own,
                                            lexer.peek(),
                                            lexer.peekFurther().text().equals(")")));
        }
        List<Term> args = list(")");
        column = token.column();
        boolean many = name.equals("min") || name.equals("max");
        int wanted = many || name.equals("atan2") || name.equals("roll") ? 2 : 1;
        if (many ? args.size() < wanted : args.size() != wanted) {
            throw new Term.Mismatch(name + " takes " + (many ? "at least " : "") + Words.count(wanted, "argument")
                    + ", but has " + args.size());
        }
        Term first = args.get(0);
        if (name.equals("sum") || name.equals("roll")) {
            if (first.isMatrix()) {
                throw new Term.Mismatch(name + " takes a vector, but has " + first.shape());
            }
            return Term.of(
                    name.equals("sum") ? first.value().sum() : first.value().roll(whole(args.get(1), "the shift")));
        }
        Op op = name.equals("ln") ? Op.LOG : Op.valueOf(name.toUpperCase(Locale.ROOT));
        return wanted == 1
                ? Term.of(first.value().apply(op))
                : args.stream().reduce((a, b) -> combine(token, op, a, b)).orElseThrow();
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

    private static int whole(Term term, String role) {
        Expr value = term.value();
        if (!value.isConstant() || value.size() != 1 || value.at(0) != Math.rint(value.at(0))) {
            throw new Term.Mismatch(role + " must be a constant whole number");
        }
        return (int) value.at(0);
    }

    private Term combine(Lexer.Token sign, Op op, Term a, Term b) {
        column = sign.column();
        if (op == Op.DIVIDE && b.parts().get(0).is(0)) {
            throw new Term.Mismatch("division by zero");
        }
        return checked(Term.combine(op, a, b));
    }

    private Term checked(Term term) {
        if (!Arrays.stream(term.parts().get(0).data()).allMatch(Double::isFinite)) {
            throw new Term.Mismatch("the value is not a finite number");
        }
        return scope.counted(term);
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
