package pilambda.internal.input;

import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Streams named columns of numbers from a table. The header is the first line that names all the required ones. */
public final class Table implements AutoCloseable {
    private static final int MOST_TITLE_LINES = 200;

    private final Lines lines;
    private final List<String> names;
    private final double[] fallbacks;
    private final int[] columns;
    private Dialect dialect = new Dialect(',');
    private int width;
    private long row;

    /**
     * A column to read.
     *
     * @param otherwise its value if the table lacks it; NaN if the table must have it
     */
    public record Column(String name, double otherwise) {
        public static List<Column> required(List<String> names) {
            return names.stream().map(name -> new Column(name, Double.NaN)).toList();
        }
    }

    /** Each row will have these columns, in this order. */
    public Table(InputStream in, String source, List<Column> wanted) {
        lines = new Lines(in, source);
        names = wanted.stream().map(Column::name).toList();
        fallbacks = wanted.stream().mapToDouble(Column::otherwise).toArray();
        List<String> required = wanted.stream()
                .filter(column -> Double.isNaN(column.otherwise()))
                .map(Column::name)
                .toList();
        columns = new int[names.size()];
        try {
            findHeader(source, required);
        } catch (InputException e) {
            lines.close();
            throw e;
        }
    }

    public static Table open(Path file, List<Column> wanted) {
        return new Table(Lines.open(file), file.toString(), wanted);
    }

    /** A whole table, which must have a row. */
    public static double[][] read(Path file, List<Column> wanted) {
        List<double[]> rows = new ArrayList<>();
        try (Table table = open(file, wanted)) {
            for (double[] next = table.next(); next != null; next = table.next()) {
                rows.add(next);
                if ((long) rows.size() * next.length > Limits.TABLE_CELLS) {
                    throw table.lines.error("more cells than the limit of " + Limits.TABLE_CELLS);
                }
            }
        }
        if (rows.isEmpty()) {
            throw new InputException(file.toString(), "the table has a header but no rows");
        }
        return rows.toArray(double[][]::new);
    }

    private void findHeader(String source, List<String> required) {
        List<String> closest = List.of();
        long most = -1;
        String line = lines.next();
        for (int seen = 0; line != null && seen < MOST_TITLE_LINES; seen++, line = lines.next()) {
            boolean comment = line.stripLeading().startsWith("#") && !line.matches("\\s*#[,;\t].*");
            for (Dialect candidate : Dialect.ALL) {
                List<String> cells =
                        candidate.split(comment ? line.stripLeading().substring(1) : line);
                if (cells == null) {
                    continue;
                }
                Set<String> keys = cells.stream().map(Table::key).collect(Collectors.toSet());
                long found = required.stream()
                        .filter(name -> keys.contains(key(name)))
                        .count();
                // A title may mention every name, and numpy.savetxt writes its header as a comment. The next line
                // decides.
                boolean doubtful = comment || (candidate.separator() == ' ' && cells.size() > found);
                if (found == required.size()
                        && (cells.size() > 1 || candidate.separator() == ' ')
                        && (!doubtful || isAboveNumbers())) {
                    dialect = candidate;
                    match(cells);
                    return;
                }
                if (!comment
                        && (found > most
                                || (found == most && found == 0 && seen == 0 && cells.size() > closest.size()))) {
                    most = found;
                    closest = cells;
                }
            }
        }
        Set<String> keys = closest.stream().map(Table::key).collect(Collectors.toSet());
        String missing = required.stream()
                .filter(name -> !keys.contains(key(name)))
                .findFirst()
                .orElse(required.get(0));
        String shown = String.join(", ", closest);
        throw new InputException(
                source,
                closest.isEmpty()
                        ? "the table is empty"
                        : "no column is named " + Words.quote(missing)
                                + "; the header needs " + Words.shortList(required) + ", and the closest line has "
                                + Words.quote(shown)
                                + Text.encodingAdvice(shown));
    }

    private boolean isAboveNumbers() {
        String next = lines.peek();
        return next == null
                || (!next.stripLeading().startsWith("#")
                        && Pattern.compile("[,;|\"\\s]+").splitAsStream(next).anyMatch(Node::isNumber));
    }

    private static String key(String name) {
        return java.text.Normalizer.normalize(name, java.text.Normalizer.Form.NFKC)
                .replaceAll("[\\[\\]']", "")
                .toLowerCase(Locale.ROOT);
    }

    /** A column with the very name wins over one in another letter case. */
    private void match(List<String> header) {
        width = header.size();
        List<String> keys = header.stream().map(Table::key).toList();
        for (int k = 0; k < names.size(); k++) {
            String name = names.get(k);
            String key = key(name);
            int[] found = IntStream.range(0, width)
                    .filter(at -> header.contains(name)
                            ? header.get(at).equals(name)
                            : keys.get(at).equals(key) && !names.contains(header.get(at)))
                    .toArray();
            if (found.length > 1) {
                throw lines.error("columns " + (found[0] + 1) + " and " + (found[1] + 1) + " are both named "
                        + Words.quote(name));
            }
            boolean rival = !header.contains(name)
                    && names.stream().filter(other -> key(other).equals(key)).count() > 1;
            if (rival && found.length > 0) {
                throw lines.error("no column is named exactly " + Words.quote(name)
                        + ", and another name differs from it only in letter case");
            }
            columns[k] = found.length == 0 ? -1 : found[0];
        }
    }

    /** The next row, or null at the end. */
    public double @Nullable [] next() {
        String line = lines.next();
        while (line != null
                && line.stripLeading().startsWith("#")
                && !line.stripLeading().matches("#(N/A|[A-Z/0]+[!?]).*")) {
            line = lines.next();
        }
        if (line == null) {
            return null;
        }
        if (row++ == 0 && width > 1) {
            // numpy.savetxt writes its header as given, whatever separates the numbers.
            for (Dialect other : Dialect.ALL) {
                if (count(dialect, line) == 1 && count(other, line) == width) {
                    dialect = other;
                }
            }
        }
        List<String> cells = lines.cells(line, dialect);
        while (cells.size() > width && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        if (cells.size() > width || (cells.size() < width && dialect.separator() == ' ')) {
            throw lines.error("row " + row + " has " + Words.count(cells.size(), "cell") + ", but the header has "
                    + width + "; name every column, and with decimal commas separate cells by semicolons");
        }
        double[] values = new double[columns.length];
        for (int k = 0; k < columns.length; k++) {
            values[k] = columns[k] < 0
                    ? fallbacks[k]
                    : lines.number(columns[k] < cells.size() ? cells.get(columns[k]) : "", dialect, row, names.get(k));
        }
        return values;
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
