package pilambda.internal.input;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The lines of a matrix file without their comments, rules, brackets and footer. Refuses the files in which the lines are
 * not the rows, such as a print that leaves some out.
 */
final class MatrixLines {
    private static final Pattern COMMENT = Pattern.compile("\\s*+(?://|[#%](?![A-Z/0]++[!?]|N/A|[,;\t])).*");

    /** A row as NumPy prints it, such as {@code [[1 2]} or {@code [3, 4]])}. */
    private static final Pattern BRACKETED =
            Pattern.compile("\\s*+(?:array\\()?(?:\\[\\s*+)?\\[([^\\[\\];]*+)]\\s*+[\\],]?\\)?\\s*+");

    private static final Pattern FOOTER = Pattern.compile("\\s*+\\[(\\d{1,9}) rows x (\\d{1,9}) columns]\\s*+");
    private static final Pattern OCTAVE_NAME = Pattern.compile("[#%] name: .*");
    private static final String SAVE =
            "; save the matrix with numpy.savetxt, to_csv, write.csv, writematrix or csvwrite";

    /** A line that shows that the file cannot be read, and the cause. */
    private record Sign(Pattern line, String cause) {
        Sign(String line, String cause) {
            this(Pattern.compile(line), cause + SAVE);
        }
    }

    private static final List<Sign> IN_COMMENTS = List.of(
            new Sign(
                    "^[#%] (?:type: (?:.*(?:diagonal|sparse|permutation|complex) matrix|\\w*range|cell|.*struct)$|ndims: )",
                    "Octave does not write this type of variable row by row"),
            new Sign("^%%MatrixMarket", "a Matrix Market file does not hold the matrix row by row"),
            new Sign("\\d more (?:row|variable|column)", "the print leaves out some rows or columns"));

    private static final List<Sign> IN_TEXT = List.of(
            new Sign(
                    "^\\P{L}*?(?:\\.\\.|[…⋮⋯⋱])|[\\s,;|](?:\\.\\.\\.|[…⋯])[\\s,;|]++\\S|\\[ reached ",
                    "the print leaves out some rows or columns"),
            new Sign(
                    "^\\s*+(?:[\\d.]++e[-+]\\d++ \\*|Common scale factor.*)\\s*+$",
                    "the print has a common scale factor, and has lost digits"),
            new Sign(
                    "^\\s*+Columns? \\d++ (?:through|and) \\d|\\s\\\\\\s*+$",
                    "the print wraps its columns into blocks"),
            new Sign("^(?:Name: .*)?dtype: ", "this is the print of a pandas Series, whose first column is its index"));

    private final Lines lines;
    private @Nullable Dialect dialect;
    private @Nullable MatrixLine ahead;
    private int variables;
    private int @Nullable [] stated;

    MatrixLines(Lines lines) {
        this.lines = lines;
    }

    /** The next line, or null at the end. */
    @Nullable
    MatrixLine next() {
        MatrixLine line = ahead != null ? ahead : scan();
        ahead = null;
        return line == null || dialect == null ? line : line.in(dialect);
    }

    /** What {@link #next()} will give. */
    @Nullable
    MatrixLine peek() {
        ahead = ahead != null ? ahead : scan();
        return ahead;
    }

    /** Splits all further lines in this way. */
    void keepTo(Dialect found) {
        dialect = found;
    }

    /** The rows and columns that a footer such as {@code [4 rows x 2 columns]} has stated, or null. */
    int @Nullable [] statedShape() {
        return stated;
    }

    private @Nullable MatrixLine scan() {
        for (String line = lines.next(); line != null; line = lines.next()) {
            Matcher footer = FOOTER.matcher(line);
            if (COMMENT.matcher(line).matches()) {
                checkComment(line.strip());
            } else if (footer.matches()) {
                stated = new int[] {Integer.parseInt(footer.group(1)), Integer.parseInt(footer.group(2))};
            } else if (!Dialect.isRule(line)) {
                return split(bare(Dialect.withoutComment(line)));
            }
        }
        return null;
    }

    private MatrixLine split(String text) {
        long number = lines.current();
        if (dialect != null) {
            return check(MatrixLine.of(number, text, dialect, false));
        }
        String below = lines.peek();
        boolean ruled = below != null && Dialect.isRule(below) && below.contains("|");
        return check(MatrixLine.of(number, text, ruled));
    }

    /** A row of numbers shows none of the signs, and a large file is read much faster for not looking. */
    private MatrixLine check(MatrixLine line) {
        if (!line.hasEntriesFrom(0)) {
            refuse(IN_TEXT, line.text(), line.number());
        }
        return line;
    }

    private void checkComment(String comment) {
        refuse(IN_COMMENTS, comment, lines.current());
        if (OCTAVE_NAME.matcher(comment).matches() && ++variables > 1) {
            throw lines.error("a second variable starts here; save each in a file of its own");
        }
    }

    private void refuse(List<Sign> signs, String text, long number) {
        for (Sign sign : signs) {
            if (sign.line().matcher(text).find()) {
                throw lines.error(number, sign.cause());
            }
        }
    }

    /** A line without what frames its cells: NumPy's brackets, Markdown's outer bars, or the semicolon after a row in MATLAB. */
    private String bare(String line) {
        String text = line.strip();
        Matcher bracketed = BRACKETED.matcher(text);
        if (bracketed.matches() && !text.startsWith("[,")) {
            return bracketed.group(1);
        }
        if (text.length() > 1 && text.startsWith("|") && text.endsWith("|")) {
            return text.substring(1, text.length() - 1);
        }
        if (text.isEmpty() || text.indexOf(';') != text.length() - 1) {
            return line;
        }
        String row = text.substring(0, text.length() - 1);
        if (row.contains(",") && Dialect.isNumber(row)) {
            throw lines.error(Words.quote(text) + " may be two numbers, or one with a decimal comma; remove the"
                    + " semicolon if it is two, and write a decimal point if it is one");
        }
        return row;
    }
}
