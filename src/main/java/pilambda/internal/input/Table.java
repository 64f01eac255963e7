package pilambda.internal.input;

import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Streams named columns of numbers from a table. The header is the first line that names all the required ones. */
public final class Table implements AutoCloseable {
    /** A file that has not begun its table after this many lines is taken to hold none. */
    static final int MOST_TITLE_LINES = 200;

    private static final Pattern ANY_SEPARATOR = Pattern.compile("[,;|\"\\s]+");

    /** A unit such as m/s^2, 1/s, [-] or °C. It is short, and holds neither a number that stands alone nor pi. */
    private static final Pattern UNIT = Pattern.compile("(?!.*(?:\\bpi\\b|π|\\s\\d))(?!\\W*+(?!1/)\\d).{0,16}");

    private final Lines lines;
    private final String source;
    private final List<Column> wanted;
    private final Collection<String> others;
    private final Header header;
    private final int[] positions;
    private final List<String> units;
    private Dialect dialect = new Dialect(',');
    private long row;

    /**
     * A column to read.
     *
     * @param otherwise its value if the table lacks it; NaN if the table must have it
     * @param isDefault whether that value is an input's default, whose use is reported
     * @param alias another name that it may have; empty if there is none
     */
    public record Column(String name, double otherwise, boolean isDefault, String alias) {
        public Column(String name, double otherwise) {
            this(name, otherwise, false, "");
        }

        public static List<Column> required(List<String> names) {
            return names.stream().map(name -> new Column(name, Double.NaN)).toList();
        }

        boolean isRequired() {
            return Double.isNaN(otherwise);
        }
    }

    /**
     * @param wanted the columns that each row will have, in this order
     * @param others names of columns that are expected, though not read. They get no warning.
     */
    public Table(InputStream in, String source, List<Column> wanted, Collection<String> others) {
        lines = new Lines(in, source);
        this.source = source;
        this.wanted = wanted;
        this.others = others;
        try {
            header = findHeader();
            positions = Node.of("", lines.place(lines.current())).placing(header::positions);
            units = readUnits();
        } catch (InputException e) {
            lines.close();
            throw e;
        }
    }

    public static Table open(Path file, List<Column> wanted, Collection<String> others) {
        return new Table(Lines.open(file), file.toString(), wanted, others);
    }

    /** A whole table, for a caller that has no use for its warnings. */
    public static double[][] read(Path file, List<Column> wanted) {
        try (Table table = open(file, wanted, List.of())) {
            return table.rows();
        }
    }

    /** Whether the table has the wanted column at this place in their list. */
    public boolean has(int column) {
        return positions[column] >= 0;
    }

    /** See {@link Header#warnings}. */
    public List<String> warnings() {
        return header.warnings(positions, units).stream()
                .map(text -> source + ": " + text)
                .toList();
    }

    /** All the rows, of which there must be one. */
    public double[][] rows() {
        List<double[]> rows = new ArrayList<>();
        for (double[] next = next(); next != null; next = next()) {
            rows.add(next);
            if ((long) rows.size() * next.length > Limits.TABLE_CELLS) {
                throw lines.error("more cells than the limit of " + Limits.TABLE_CELLS);
            }
        }
        if (rows.isEmpty()) {
            throw new InputException(source, "the table has a header but no rows");
        }
        return rows.toArray(double[][]::new);
    }

    private Header findHeader() {
        Header closest = null;
        String line = lines.next();
        for (int seen = 0; line != null && seen < MOST_TITLE_LINES; seen++, line = lines.next()) {
            boolean comment = line.stripLeading().startsWith("#") && !line.matches("\\s*#[,;\t].*");
            for (Dialect candidate : Dialect.ALL) {
                Header names = header(comment ? line.stripLeading().substring(1) : line, candidate);
                if (names != null && isHeader(names, candidate, comment)) {
                    dialect = candidate;
                    return names;
                }
                if (names != null && !comment && isCloser(names, closest, seen == 0)) {
                    closest = names;
                }
            }
        }
        throw noHeader(closest);
    }

    private @Nullable Header header(String line, Dialect candidate) {
        List<String> cells = candidate.split(line);
        return cells == null
                ? null
                : new Header(candidate.separator() == ' ' ? Header.joinUnits(cells) : cells, wanted, others);
    }

    /** A title may mention every name, and numpy.savetxt writes its header as a comment. The next line decides. */
    private boolean isHeader(Header names, Dialect candidate, boolean comment) {
        boolean spaced = candidate.separator() == ' ';
        if (!names.missing().isEmpty() || (names.cells().size() == 1 && !spaced)) {
            return false;
        }
        String next = lines.peek();
        if (next == null) {
            return true;
        }
        if (next.stripLeading().startsWith("#") || !hasNumber(next)) {
            boolean doubtful = comment || (spaced && names.cells().size() > names.found());
            return !doubtful && Dialect.ALL.stream().noneMatch(other -> isComplete(header(next, other), names));
        }
        return true;
    }

    private static boolean isComplete(@Nullable Header below, Header above) {
        return below != null && below.missing().isEmpty() && below.found() >= above.found();
    }

    private static boolean hasNumber(String line) {
        return ANY_SEPARATOR.splitAsStream(line).anyMatch(Node::isNumber);
    }

    private static boolean isCloser(Header names, @Nullable Header closest, boolean firstLine) {
        return closest == null
                || names.missing().size() < closest.missing().size()
                || (firstLine
                        && closest.found() == 0
                        && names.cells().size() > closest.cells().size());
    }

    private InputException noHeader(@Nullable Header closest) {
        if (closest == null) {
            return new InputException(source, "the table is empty");
        }
        List<String> required =
                wanted.stream().filter(Column::isRequired).map(Column::name).toList();
        String shown = String.join(", ", closest.cells());
        return new InputException(
                source,
                "no column is named "
                        + Words.quote(closest.missing().stream().findFirst().orElse(required.get(0)))
                        + "; the header needs " + Words.shortList(required) + ", and the closest line has "
                        + Words.quote(shown) + Text.encodingAdvice(shown));
    }

    /** The next row, or null at the end. */
    public double @Nullable [] next() {
        String line = lines.next();
        while (line != null && (isComment(line) || Dialect.isRule(line))) {
            line = lines.next();
        }
        if (line == null) {
            return null;
        }
        List<String> cells = cells(line);
        double[] values = new double[positions.length];
        for (int k = 0; k < positions.length; k++) {
            Column column = wanted.get(k);
            values[k] = positions[k] < 0
                    ? column.otherwise()
                    : lines.number(cell(cells, positions[k]), dialect, lines.current(), row, column.name());
        }
        return values;
    }

    private static String cell(List<String> cells, int at) {
        return at < cells.size() ? cells.get(at) : "";
    }

    private static boolean isComment(String line) {
        return line.stripLeading().startsWith("#") && !line.stripLeading().matches("#(N/A|[A-Z/0]+[!?]).*");
    }

    /** Reads the line under the header if it is one of units, such as "s,m/s". A first row of NaN, or of "10 m", is not. */
    private List<String> readUnits() {
        String line = lines.peek();
        List<String> cells = line == null || isComment(line) || Dialect.isRule(line) ? null : dialect.split(line);
        if (cells == null
                || cells.size() != header.cells().size()
                || cells.stream().anyMatch(Dialect::isNumber)) {
            return List.of();
        }
        List<String> read = Arrays.stream(positions)
                .filter(at -> at >= 0)
                .mapToObj(cells::get)
                .filter(cell -> !cell.isEmpty())
                .toList();
        // One plain word alone may as well be a faulty entry.
        boolean telling = cells.size() > 1 || !cells.get(0).matches("\\p{L}*+");
        if (read.isEmpty()
                || !telling
                || !read.stream().allMatch(cell -> UNIT.matcher(cell).matches() && !Dialect.isMissing(cell))) {
            return List.of();
        }
        lines.next();
        if (lines.peek() == null) {
            throw lines.error("row 1 holds no numbers, and no row follows it");
        }
        return cells;
    }

    /** The cells of the next row, which has no more of them than the header. */
    private List<String> cells(String line) {
        int width = header.cells().size();
        if (row++ == 0 && width > 1) {
            // numpy.savetxt writes its header as given, whatever separates the numbers.
            for (Dialect other : Dialect.ALL) {
                if (count(dialect, line) == 1 && count(other, line) == width) {
                    dialect = other;
                }
            }
        }
        // A # that comes before the last cell is text, as in a column of notes.
        String bare = line.indexOf('#') < 0 ? line : Dialect.withoutComment(line);
        List<String> cells = lines.cells(!bare.equals(line) && count(dialect, bare) >= width ? bare : line, dialect);
        while (cells.size() > width && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        if (cells.size() > width || (cells.size() < width && dialect.separator() == ' ')) {
            throw lines.error(
                    "row " + row + " has " + Words.count(cells.size(), "cell") + ", but the header has " + width
                            + "; name every column, an index too, and with decimal commas separate cells by semicolons");
        }
        return cells;
    }

    private static int count(Dialect dialect, String line) {
        List<String> cells = dialect.split(line);
        return cells == null ? 0 : cells.size();
    }

    @Override
    public void close() {
        lines.close();
    }
}
