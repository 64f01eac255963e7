package pilambda.internal.input;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a matrix of numbers, with or without a title, a header and an index column. */
public final class MatrixFile {
    private static final Set<String> INDEX_NAMES = Set.of("", "index", "row", "id", "#", "unnamed: 0");
    private static final Pattern MISSING = Pattern.compile("(?i)|[-+]?(nan|inf|infinity)|na|#n/a");

    private MatrixFile() {}

    public static double[][] read(Path file) {
        List<double[]> rows = new ArrayList<>();
        try (Lines lines = new Lines(Lines.open(file), file.toString())) {
            Dialect dialect = null;
            String header = null;
            int skipped = 0;
            for (String line = lines.next(); line != null; line = lines.next()) {
                if (line.matches("\\s*[#%](?![A-Z/0]+[!?]|N/A|[,;\t]).*")) {
                    continue;
                }
                if (dialect == null) {
                    Dialect found = dialectOf(line);
                    if (isHeader(found.split(line))) {
                        header = line;
                        continue;
                    }
                    dialect = found;
                    List<String> names = header == null ? null : dialect.split(header);
                    skipped = names != null
                                    && names.size() > 1
                                    && INDEX_NAMES.contains(names.get(0).toLowerCase(Locale.ROOT))
                            ? 1
                            : 0;
                }
                rows.add(row(lines, lines.cells(line, dialect), skipped, dialect, rows));
            }
        }
        if (rows.isEmpty()) {
            throw new InputException(file.toString(), "the file holds no numbers");
        }
        return rows.toArray(double[][]::new);
    }

    /** The first dialect that finds several cells, commas yielding to blanks in a line such as {@code 1,5 2,5}. */
    private static Dialect dialectOf(String line) {
        boolean spaced = line.strip().matches("[^,]*+,\\d[^,\\s]*+\\s++[-+\\d].*");
        return Dialect.ALL.stream()
                .filter(dialect ->
                        line.strip().indexOf(dialect.separator()) >= 0 && !(spaced && dialect.separator() == ','))
                .findFirst()
                .orElse(new Dialect(' '));
    }

    /** A line of words, or pandas' header: an empty cell and then 0, 1, 2 and so on. */
    private static boolean isHeader(@Nullable List<String> cells) {
        if (cells == null) {
            return false;
        }
        boolean counted = cells.size() > 1
                && INDEX_NAMES.contains(cells.get(0))
                && IntStream.range(1, cells.size()).allMatch(k -> cells.get(k).equals(String.valueOf(k - 1)));
        long words = cells.stream()
                .filter(cell -> cell.matches("[\\p{L}\\x{FFFD}].*")
                        && !MISSING.matcher(cell).matches())
                .count();
        long numbers = cells.stream()
                .filter(cell -> !Double.isNaN(Dialect.number(cell)))
                .count();
        return counted || words > numbers;
    }

    private static double[] row(Lines lines, List<String> cells, int skipped, Dialect dialect, List<double[]> rows) {
        while (cells.size() > skipped + (rows.isEmpty() ? 1 : rows.get(0).length)
                && cells.get(cells.size() - 1).isEmpty()) {
            cells.remove(cells.size() - 1);
        }
        double[] row = new double[cells.size() - skipped];
        Arrays.setAll(row, k -> lines.number(cells.get(k + skipped), dialect, rows.size() + 1, String.valueOf(k + 1)));
        if (!rows.isEmpty() && row.length != rows.get(0).length) {
            throw lines.error("row " + (rows.size() + 1) + " has " + Words.count(row.length, "number")
                    + ", but row 1 has " + rows.get(0).length + "; look for an empty cell or a decimal comma");
        }
        if ((rows.size() + 1L) * row.length > Limits.TABLE_CELLS) {
            throw lines.error("more cells than the limit of " + Limits.TABLE_CELLS);
        }
        return row;
    }
}
