package pilambda.internal.input;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.jspecify.annotations.Nullable;

/** How a table separates its cells. A space stands for any run of blanks. */
record Dialect(char separator) {
    private static final Pattern BLANKS = Pattern.compile("\"([^\"]*+)\"|\\S++");
    private static final Pattern DECIMAL_COMMA = Pattern.compile("[-+]?\\d*+,\\d++([eE][-+]?\\d++)?");

    private static final Pattern MISSING =
            Pattern.compile("(?i)|[-+]?(?:nan|inf|infinity)|n/?a|<na>|none|null|missing|#n/a|#[A-Z/0]++[!?]");
    private static final Pattern RULE = Pattern.compile("(?=.*(?:---|===|-:|:-|-\\|))[-=+|:\\s]++|\\s*+```\\w*+\\s*+");

    /** After a number, a comment begins with #, with //, or with a blank, a % and a word. "5 %" and "#N/A" are cells. */
    private static final Pattern COMMENT =
            Pattern.compile("(?<=[\\d.,;\\]\"])(?:\\s*+(?:#(?!N/A|[A-Z/0]++[!?])|//)|(?:\\s++|(?<=;))%++\\s*+\\p{L})");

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

    /** Whether a line is only a rule, such as {@code |---|---|} under a Markdown header, or a Markdown fence. */
    static boolean isRule(String line) {
        return RULE.matcher(line).matches();
    }

    /** A line without the comment at its end. */
    static String withoutComment(String line) {
        Matcher comment = COMMENT.matcher(line);
        if (!comment.find()) {
            return line;
        }
        String before = line.substring(0, comment.start());
        boolean quoted = before.chars().filter(c -> c == '"').count() % 2 == 1;
        return quoted ? line : before;
    }

    static boolean isNumber(String cell) {
        return !Double.isNaN(number(cell));
    }

    /** Whether a cell is empty, or is how some program writes a number that it lacks. */
    static boolean isMissing(String cell) {
        return MISSING.matcher(cell).matches();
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
