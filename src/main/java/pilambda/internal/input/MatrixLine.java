package pilambda.internal.input;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;

/**
 * One line of a matrix file, split into cells.
 *
 * @param number of the line in the file
 * @param text without its comment
 * @param ruled whether a Markdown rule, such as {@code |---|---|}, follows it
 */
record MatrixLine(long number, String text, Dialect dialect, List<String> cells, boolean ruled) {
    /** What R prints before each row, as in {@code [2,]}. */
    private static final Pattern R_LABEL = Pattern.compile("\\s*+\\[\\d++,].*");

    /** What R prints above the columns, as in {@code [,1] [,2]}. */
    private static final Pattern R_HEADER = Pattern.compile("\\s*+\\[,\\d++].*");

    private static final Pattern WORD = Pattern.compile("(?i)(?!true$|false$)[\\p{L}_\\x{FFFD}].*");

    /** A line, split at the separator that it seems to have. */
    static MatrixLine of(long number, String text, boolean ruled) {
        return of(number, text, dialectOf(text), ruled);
    }

    static MatrixLine of(long number, String text, Dialect dialect, boolean ruled) {
        List<String> cells = Objects.requireNonNullElseGet(dialect.split(text), () -> new ArrayList<>(List.of(text)));
        while (cells.size() > 1 && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        return new MatrixLine(number, text, dialect, cells, ruled);
    }

    /** The first dialect that finds several cells, commas yielding to blanks in a line such as {@code 1,5 2,5}. */
    private static Dialect dialectOf(String line) {
        boolean spaced = line.strip().matches("[^,]*+,\\d[^,\\s]*+\\s++[-+\\d].*")
                || R_LABEL.matcher(line).matches()
                || R_HEADER.matcher(line).matches();
        return Dialect.ALL.stream()
                .filter(dialect ->
                        line.strip().indexOf(dialect.separator()) >= 0 && !(spaced && dialect.separator() == ','))
                .findFirst()
                .orElse(new Dialect(' '));
    }

    /** The same line, split at another separator. */
    MatrixLine in(Dialect other) {
        return other.equals(dialect) ? this : of(number, text, other, ruled);
    }

    int width() {
        return cells.size();
    }

    /** The width with the empty cells at the end, which {@link #cells()} leaves out. */
    int writtenWidth() {
        return text.stripTrailing().endsWith(String.valueOf(dialect.separator())) || text.endsWith("\t")
                ? Objects.requireNonNullElse(dialect.split(text), cells).size()
                : width();
    }

    String first() {
        return cells.get(0);
    }

    /** Whether each cell from this one on is a number, or stands for a missing one. */
    boolean hasEntriesFrom(int from) {
        return width() > from
                && cells.stream().skip(from).allMatch(cell -> Dialect.isNumber(cell) || Dialect.isMissing(cell));
    }

    /** Whether the first cell is a name or empty, and so no entry. */
    boolean isLabelled() {
        return first().isEmpty()
                || R_LABEL.matcher(first()).matches()
                || (WORD.matcher(first()).matches() && !Dialect.isMissing(first()));
    }

    /** Whether it begins with a row name as R writes one: a whole number that alone is in quotes, or {@code [2,]}. */
    boolean hasRowNameOfR() {
        return width() > 1
                && (text.matches("\\s*+\"\\d++\"[^\"]++")
                        || R_LABEL.matcher(first()).matches());
    }

    /** Whether the cells from this one on are written as 0, 1, 2 and so on, or from another start. */
    boolean countsFrom(int from, int start) {
        for (int k = from; k < width(); k++) {
            if (!cells.get(k).equals(String.valueOf(start + k - from))) {
                return false;
            }
        }
        return width() > from;
    }
}
