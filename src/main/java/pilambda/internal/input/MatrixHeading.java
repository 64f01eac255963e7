package pilambda.internal.input;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The lines above the first row of a matrix, which are titles, a header and units, and what they say of the first column. */
final class MatrixHeading {
    /** What pandas, R and spreadsheets call a column of row numbers. */
    private static final Set<String> INDEX_NAMES = Set.of("index", "row", "id", "#", "unnamed: 0", "...1");

    /** A number with something wrong about it, such as "10 m/s", "$10" or "1O". A size such as "3x3" is none. */
    private static final Pattern NUMBER_LIKE = Pattern.compile("(?!\\d++[x×]\\d|\\[,\\d)[^\\p{L}\\d]{0,2}\\d.*");

    private static final Pattern WORD = Pattern.compile("\\S++");

    private final List<MatrixLine> lines;
    private final MatrixLine row;
    private final List<MatrixLine> names = new ArrayList<>();

    /** @param row the first row of numbers */
    MatrixHeading(List<MatrixLine> lines, MatrixLine row) {
        this.lines = lines;
        this.row = row;
        for (int k = lines.size() - 1; k >= 0; k--) {
            MatrixLine line = lines.get(k).in(row.dialect());
            if (line.width() == row.width()) {
                names.add(0, line);
            }
        }
    }

    /** Whether some line has a cell for each column. */
    boolean hasHeader() {
        return !names.isEmpty();
    }

    /** Whether the header, or R's way of writing the first row, marks the first column as an index. */
    boolean showsIndex() {
        return leavesFirstUnnamed() || callsFirstIndex() || isPrinted() || row.hasRowNameOfR();
    }

    /** Whether the last line names a column at the end in which the first row is empty. */
    boolean namesEmptyLastColumn() {
        return !lines.isEmpty()
                && row.writtenWidth() > row.width()
                && lines.get(lines.size() - 1).in(row.dialect()).width() == row.writtenWidth();
    }

    /** Whether a header gives the first column no name, as pandas and R do for their index. */
    private boolean leavesFirstUnnamed() {
        return hasHeader() && row.width() > 1 && names.get(0).first().isEmpty();
    }

    /** Whether a header gives the first column a name such as {@code index}. */
    boolean callsFirstIndex() {
        return row.width() > 1
                && names.stream()
                        .anyMatch(line -> INDEX_NAMES.contains(line.first().toLowerCase(Locale.ROOT)));
    }

    /** Whether the last line has one cell fewer than the rows. It is then a title, or a header with no cell for the index. */
    boolean isOneShort() {
        if (lines.isEmpty() || hasHeader()) {
            return false;
        }
        MatrixLine last = lines.get(lines.size() - 1).in(row.dialect());
        return last.width() == row.width() - 1 && !last.text().strip().matches(".*[=:]");
    }

    /** Whether the last line is the header of a printed data frame, whose rows are numbered or named. */
    boolean isPrinted() {
        return isAligned(lines.size() - 1) && (row.isLabelled() || row.first().matches("\\d++"));
    }

    /** Whether it is a printed data frame whose index has a name or fractions, as a column has after {@code set_index}. */
    boolean isPrintedWithDataAsIndex() {
        return !isPrinted() && (isAligned(lines.size() - 1) || isAligned(lines.size() - 2));
    }

    /** Whether each name in a line ends where its column does, and the first column has none. */
    private boolean isAligned(int at) {
        if (at < 0) {
            return false;
        }
        MatrixLine line = lines.get(at);
        List<Integer> columns = ends(row.text());
        return row.dialect().separator() == ' '
                && line.text().startsWith(" ")
                && columns.size() > 1
                && Set.copyOf(ends(line.text())).containsAll(columns.subList(1, columns.size()))
                && line.text().length() - line.text().stripLeading().length() >= columns.get(0);
    }

    private static List<Integer> ends(String text) {
        return WORD.matcher(text).results().map(MatchResult::end).toList();
    }

    /** The first line that looks more like a row with a fault in it than like a title or a header, or null. */
    @Nullable
    MatrixLine firstFaultyRow() {
        return lines.stream()
                .filter(line -> resemblesRow(line) || resemblesRow(line.in(row.dialect())))
                .findFirst()
                .orElse(null);
    }

    private boolean resemblesRow(MatrixLine line) {
        List<String> cells = line.cells();
        if (isNumbering(line)) {
            return false;
        }
        int entries = row.width() - (row.isLabelled() ? 1 : 0);
        long numbers = cells.stream().filter(Dialect::isNumber).count();
        boolean leading = areNumberLike(cells, 0, entries);
        boolean trailing = row.width() > 1 && areNumberLike(cells, cells.size() - entries, entries);
        boolean mixed = cells.size() == row.width()
                && numbers > 0
                && (2 * numbers >= cells.size() || Dialect.isNumber(line.first()));
        return leading || trailing || mixed;
    }

    /** Whether a line numbers the columns beside an index, as {@code ,0,1,2} does. */
    private boolean isNumbering(MatrixLine line) {
        int from = line.width() - (row.width() - 1);
        boolean besideIndex = from == 0
                || (from == 1
                        && (line.first().isEmpty()
                                || INDEX_NAMES.contains(line.first().toLowerCase(Locale.ROOT))));
        return besideIndex && (line.countsFrom(from, 0) || (from == 1 && line.countsFrom(from, 1)));
    }

    private static boolean areNumberLike(List<String> cells, int from, int count) {
        return from >= 0
                && from + count <= cells.size()
                && IntStream.range(from, from + count)
                        .allMatch(k -> NUMBER_LIKE.matcher(cells.get(k)).matches());
    }
}
