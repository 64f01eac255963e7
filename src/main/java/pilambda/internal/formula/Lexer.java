package pilambda.internal.formula;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import pilambda.internal.input.Text;

/** Splits a formula into numbers, names and signs. */
final class Lexer {
    /** The text is empty at the end of the formula. Columns count from 1. */
    record Token(String text, int column) {
        boolean isNumber() {
            return !text.isEmpty() && "0123456789.".indexOf(text.charAt(0)) >= 0;
        }

        boolean isName() {
            return Formula.isName(text);
        }
    }

    static final String NAME = "[\\p{L}_][\\p{L}\\p{M}\\p{Nd}_\\x{2080}-\\x{2089}]*+";
    private static final Pattern TOKEN =
            Pattern.compile("\\s*+((?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d++)?|" + NAME + "|\\*\\*|[<>=!]=|\\S|$)");

    private final String text;
    private final Matcher matcher;
    private Token current;

    Lexer(String formula) {
        text = Text.plain(formula)
                .replaceAll("[×·⋅∗]", "*")
                .replace('÷', '/')
                .replace("≤", "<=")
                .replace("≥", ">=")
                .replace("²", "^2")
                .replace("³", "^3");
        matcher = TOKEN.matcher(text);
        current = read(matcher);
    }

    private static Token read(Matcher matcher) {
        return matcher.find()
                ? new Token(matcher.group(1), matcher.start(1) + 1)
                : new Token("", matcher.regionEnd() + 1);
    }

    /** The token after the next one. */
    Token peekFurther() {
        Matcher ahead = TOKEN.matcher(text)
                .region(
                        Math.min(
                                text.length(),
                                current.column() - 1 + current.text().length()),
                        text.length());
        return read(ahead);
    }

    Token peek() {
        return current;
    }

    boolean sees(String... signs) {
        return Arrays.asList(signs).contains(current.text());
    }

    Token next() {
        Token token = current;
        current = read(matcher);
        return token;
    }
}
