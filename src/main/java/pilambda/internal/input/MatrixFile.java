package pilambda.internal.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import pilambda.internal.input.MatrixNumbering.Doubt;

/**
 * Reads a matrix of numbers, with or without a title, a header and an index column. Where the file does not show which it
 * has, the user is asked to say: by an error if the plain reading is unlikely, and else by a warning.
 */
public final class MatrixFile {
    /**
     * What the user has said of a file. Null leaves it to the file.
     *
     * @param header whether a line names or numbers the columns
     * @param index whether the first column names or numbers the rows
     */
    public record Layout(@Nullable Boolean header, @Nullable Boolean index) {
        public static final Layout UNKNOWN = new Layout(null, null);
    }

    private static final String SAY_HEADER =
            "; beside 'file', write 'header: true' to leave it out, or 'header: false' to keep it";
    private static final String SAY_INDEX =
            "; beside 'file', write 'index: true' to leave it out, or 'index: false' to keep it";

    private final Lines file;
    private final MatrixLines lines;
    private final Layout layout;
    private final Consumer<String> warn;
    private final List<MatrixLine> above = new ArrayList<>();
    private final List<double[]> rows = new ArrayList<>();

    private MatrixFile(Lines file, Layout layout, Consumer<String> warn) {
        this.file = file;
        this.lines = new MatrixLines(file);
        this.layout = layout;
        this.warn = warn;
    }

    public static double[][] read(Path path, Layout layout, Consumer<String> warn) {
        try (Lines file = new Lines(Lines.open(path), path.toString())) {
            return new MatrixFile(file, layout, warn).read(path);
        }
    }

    private double[][] read(Path path) {
        MatrixLine first = firstRow(path);
        if (Boolean.TRUE.equals(layout.header()) && !hasHeader(first)) {
            above.add(first);
            first = firstRow(path);
        }
        MatrixHeading heading = new MatrixHeading(above, first);
        MatrixLine faulty = heading.firstFaultyRow();
        if (faulty != null && !Boolean.TRUE.equals(layout.header())) {
            throw faultyRow(faulty);
        }
        if (heading.namesEmptyLastColumn()) {
            throw file.error(first.number(), "row 1 has no number in the last column of the header");
        }
        int from = hasIndex(heading, first) ? 1 : 0;
        MatrixNumbering numbering = new MatrixNumbering(first, from);
        lines.keepTo(first.dialect());
        for (MatrixLine line = first; line != null; line = lines.next()) {
            rows.add(row(line, from, first));
            numbering.add(line);
        }
        requireStatedShape();
        if (layout.header() == null && !heading.hasHeader() && !heading.isPrinted()) {
            questionFirstRow(first, numbering);
        }
        if (layout.index() == null && first.width() > 1) {
            questionFirstColumn(first, from > 0, heading, numbering);
        }
        return rows.toArray(double[][]::new);
    }

    /** Reads up to the first row of numbers, and keeps the lines above it. */
    private MatrixLine firstRow(Path path) {
        for (MatrixLine line = lines.next(); line != null; line = lines.next()) {
            if (isRow(line, lines.peek())) {
                return line;
            }
            above.add(line);
            if (above.size() > Table.MOST_TITLE_LINES) {
                break;
            }
        }
        throw above.stream()
                .filter(line -> line.cells().stream().anyMatch(cell -> cell.matches("\\W*+\\d.*")))
                .findFirst()
                .map(this::faultyRow)
                .orElseGet(() -> new InputException(path.toString(), "the file holds no numbers"));
    }

    /** A line such as "Table 1" or ",0,1" is a row with a label only if the next line is one too. */
    private boolean isRow(MatrixLine line, @Nullable MatrixLine next) {
        if (line.isLabelled() || Boolean.TRUE.equals(layout.index())) {
            boolean alike = next == null
                    || !line.isLabelled()
                    || (next.in(line.dialect()).isLabelled()
                            && next.in(line.dialect()).first().isEmpty()
                                    == line.first().isEmpty());
            return line.hasEntriesFrom(1) && alike && !isNumberedHeader(line, next);
        }
        return line.hasEntriesFrom(0) && !isNumberedHeader(line, next);
    }

    /** Whether a line is 0, 1, 2 and so on, and is one cell short of the next, as pandas prints it above an index. */
    private static boolean isNumberedHeader(MatrixLine line, @Nullable MatrixLine next) {
        return next != null && line.countsFrom(0, 0) && line.text().startsWith(" ") && next.width() == line.width() + 1;
    }

    private boolean hasHeader(MatrixLine first) {
        MatrixHeading heading = new MatrixHeading(above, first);
        return heading.hasHeader() || heading.isPrinted() || (heading.isOneShort() && hasIndex(heading, first));
    }

    private boolean hasIndex(MatrixHeading heading, MatrixLine first) {
        Boolean said = layout.index();
        if (said == null && heading.isPrintedWithDataAsIndex()) {
            throw file.error(
                    first.number(), "the first column seems to be a data frame's index, but may hold data" + SAY_INDEX);
        }
        return said != null
                ? said
                : heading.showsIndex() || (first.isLabelled() && !first.first().isEmpty());
    }

    private InputException faultyRow(MatrixLine line) {
        String cause = line.cells().stream()
                .filter(cell -> !Dialect.isNumber(cell))
                .findFirst()
                .map(cell -> cell.isEmpty() ? "a cell is empty" : Words.quote(cell) + " is not a finite number")
                .orElse("it has another length than the rows below");
        return file.error(
                line.number(),
                Words.quote(line.text().strip()) + " looks like a row, but " + cause + Text.encodingAdvice(line.text())
                        + "; a row holds only numbers. If it is a title, begin it with #, and if it is a header, write"
                        + " 'header: true' beside 'file'");
    }

    private double[] row(MatrixLine line, int from, MatrixLine first) {
        int count = rows.size() + 1;
        if (from > 0 && first.isLabelled() && !line.isLabelled() && layout.index() == null) {
            throw file.error(
                    first.number(),
                    "row 1 begins with " + Words.quote(first.first()) + ", but row " + count + " with "
                            + Words.quote(line.first()) + "; if the first column names the rows, write 'index: true'"
                            + " beside 'file'");
        }
        // Empty cells at the end of a line were dropped, and are reported where a number is due.
        int width = Math.max(line.width(), Math.min(first.width(), line.writtenWidth()));
        double[] row = new double[width - from];
        Arrays.setAll(
                row,
                k -> file.number(
                        k + from < line.width() ? line.cells().get(k + from) : "",
                        line.dialect(),
                        line.number(),
                        count,
                        String.valueOf(k + 1)));
        if (width != first.width()) {
            throw file.error(
                    line.number(),
                    "row " + count + " has " + Words.count(row.length, "number") + ", but row 1 has "
                            + (first.width() - from) + "; look for an empty cell or a decimal comma");
        }
        if ((long) count * row.length > Limits.TABLE_CELLS) {
            throw file.error(line.number(), "more cells than the limit of " + Limits.TABLE_CELLS);
        }
        return row;
    }

    private void requireStatedShape() {
        int[] stated = lines.statedShape();
        if (stated != null && (stated[0] != rows.size() || stated[1] != rows.get(0).length)) {
            throw file.error("the footer says " + stated[0] + " by " + stated[1] + ", but the matrix is read as "
                    + rows.size() + " by " + rows.get(0).length
                    + "; beside 'file', say whether it has a 'header' and an"
                    + " 'index'");
        }
    }

    private void questionFirstRow(MatrixLine first, MatrixNumbering numbering) {
        String subject = "the first row, " + Words.quote(first.text().strip()) + ", may be ";
        if (first.ruled() && rows.size() > 1) {
            raise(Doubt.STRONG, first, subject + "the header of a Markdown table" + SAY_HEADER);
        } else if (MatrixNumbering.beginsWithItsSize(rows)) {
            raise(Doubt.SOME, first, subject + "the size of the matrix" + SAY_HEADER);
        } else {
            raise(
                    numbering.ofFirstRow(rows),
                    first,
                    subject + "a header that numbers the columns, as pandas writes one" + SAY_HEADER);
        }
    }

    private void questionFirstColumn(
            MatrixLine first, boolean dropped, MatrixHeading heading, MatrixNumbering numbering) {
        if (!dropped && !heading.hasHeader()) {
            raise(
                    numbering.ofFirstColumn(first.width(), heading.isOneShort()),
                    first,
                    "the first column counts up, and may be an index that numbers the rows" + SAY_INDEX);
        } else if (dropped && !heading.showsIndex() && !heading.isOneShort()) {
            warn.accept(
                    file.place(first.number()) + ": the first column holds text, and is left out as the names of the"
                            + " rows, so column 1 is the one after it; write 'index: true' beside 'file' to confirm this");
        } else if (dropped && heading.callsFirstIndex() && !first.isLabelled() && !numbering.hasWholeFirstColumn()) {
            raise(Doubt.STRONG, first, "the first column is named like an index, but holds no row numbers" + SAY_INDEX);
        }
    }

    private void raise(Doubt doubt, MatrixLine line, String question) {
        if (doubt == Doubt.STRONG) {
            throw file.error(line.number(), question);
        }
        if (doubt == Doubt.SOME) {
            warn.accept(file.place(line.number()) + ": " + question + ", as is done now");
        }
    }
}
