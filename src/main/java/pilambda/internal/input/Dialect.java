package pilambda.internal.input;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.jspecify.annotations.Nullable;

/** How a table separates its cells. A space stands for any run of blanks. */
record Dialect(char separator) {
    private static final Pattern BLANKS = Pattern.compile("\"([^\"]*+)\"|\\S++");
    private static final Pattern DECIMAL_COMMA = Pattern.compile("[-+]?\\d*+,\\d++([eE][-+]?\\d++)?");

    /** From the separator least likely to occur by accident to the most. */
    static final List<Dialect> ALL =
            Stream.of(';', '\t', '|', ',', ' ').map(Dialect::new).toList();

    /** The cells of a line, trimmed. Null if a quoted cell goes on beyond it. */
    @Nullable
    List<String> split(String line) {
        List<String> cells = new ArrayList<>();
        if (separator == ' ') {
            BLANKS.matcher(line)
                    .results()
                    .forEach(cell -> cells.add(cell.group(1) != null ? cell.group(1) : cell.group()));
        } else if (line.indexOf('"') < 0) {
            for (int from = 0, to = 0; to >= 0; from = to + 1) {
                to = line.indexOf(separator, from);
                cells.add(line.substring(from, to < 0 ? line.length() : to).strip());
            }
        } else {
            CSVFormat format = CSVFormat.DEFAULT
                    .builder()
                    .setDelimiter(separator)
                    .setIgnoreSurroundingSpaces(true)
                    .setTrailingData(true)
                    .get();
            try (CSVParser parser = CSVParser.parse(line, format)) {
                parser.iterator().next().forEach(cell -> cells.add(cell.strip()));
            } catch (IOException | UncheckedIOException e) {
                return null;
            }
        }
        return cells;
    }

    /** The number in a cell, or NaN. A comma inside a cell can only be a decimal one. */
    static double number(String cell) {
        String text = cell.indexOf(',') >= 0 && DECIMAL_COMMA.matcher(cell).matches() ? cell.replace(',', '.') : cell;
        if (text.startsWith("'") && text.length() > 1) {
            text = text.substring(1, text.length() - (text.endsWith("'") ? 1 : 0));
        }
        return Node.isNumber(text) ? Double.parseDouble(text) : Double.NaN;
    }
}
