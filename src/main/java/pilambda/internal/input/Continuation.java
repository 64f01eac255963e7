package pilambda.internal.input;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Finds the items of a list that YAML has joined into one. An item that is indented too far continues the one above it,
 * and its dash becomes a minus sign:
 *
 * <pre>
 * - x &lt;= 2
 *   - u &lt;= 3      is read as      x &lt;= 2 - u &lt;= 3
 * </pre>
 *
 * A long formula may be continued in the same way on purpose, so what stands on both sides of the dash decides.
 */
final class Continuation {
    private static final String ADVICE =
            "; if it is an item of its own, begin it with '- ' directly under the dash of the item above,"
                    + " and if it is a subtraction, move the minus sign to the end of the line above";

    /** A line that ends in one of these cannot be a whole formula. */
    private static final String OPERATORS = "+-*/@^<>=,≤≥×·÷";

    /** The lines between two dashes that may each begin an item. */
    private static final class Piece {
        private final int line;
        private final StringBuilder text = new StringBuilder();
        private boolean compares;

        Piece(int line) {
            this.line = line;
        }

        boolean isNumber() {
            return Node.isNumber(text.toString().replaceFirst("^- ", "").strip());
        }
    }

    private Continuation() {}

    /**
     * Refuses a value that joins two comparisons, or two numbers of a list.
     *
     * @param lines the value as it stands in the file
     * @param item whether it is an item of a list that is written with dashes
     * @param place of each line, counted from 0
     * @return a warning if it may join two formulas, and otherwise null
     */
    static @Nullable String check(List<String> lines, boolean item, IntFunction<String> place) {
        List<Piece> pieces = pieces(lines);
        boolean compared = pieces.get(0).compares;
        String warning = null;
        for (int k = 1; k < pieces.size(); k++) {
            Piece piece = pieces.get(k);
            String line = Words.quote(lines.get(piece.line).strip());
            boolean dashed = item && piece.text.indexOf("- ") == 0;
            if ((compared && piece.compares)
                    || (dashed && piece.isNumber() && pieces.get(k - 1).isNumber())) {
                throw new InputException(
                        place.apply(piece.line),
                        line + " is indented so that YAML joins it to the line above, as one formula" + ADVICE);
            }
            compared |= piece.compares;
            if (dashed && warning == null) {
                warning = place.apply(piece.line) + ": " + line + " is subtracted from the line above" + ADVICE;
            }
        }
        // The pieces of a single comparison cannot each be an item, since all but one compare nothing.
        return compared ? null : warning;
    }

    /** Splits before each line that begins with a dash, outside brackets and after a whole formula. */
    private static List<Piece> pieces(List<String> lines) {
        List<Piece> pieces = new ArrayList<>(List.of(new Piece(0)));
        int depth = 0;
        boolean whole = false;
        for (int k = 0; k < lines.size(); k++) {
            String line = Text.plain(lines.get(k)).strip();
            if (whole && depth == 0 && line.startsWith("-")) {
                pieces.add(new Piece(k));
            }
            Piece piece = pieces.get(pieces.size() - 1);
            piece.text.append(line).append(' ');
            for (int at = 0; at < line.length(); at++) {
                char c = line.charAt(at);
                depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
                piece.compares |= depth == 0 && "<>≤≥".indexOf(c) >= 0;
                whole = OPERATORS.indexOf(c) < 0;
            }
        }
        return pieces;
    }
}
