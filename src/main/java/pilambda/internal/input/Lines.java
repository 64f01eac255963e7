package pilambda.internal.input;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The lines of a table, numbered, of limited length, and with pasted minus signs and spaces made plain. */
final class Lines implements AutoCloseable {
    private static final Pattern THOUSANDS = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

    private final BufferedReader reader;
    private final String source;
    private final char[] buffer = new char[1 << 14];
    private final StringBuilder line = new StringBuilder();
    private int at;
    private int end;
    private boolean afterReturn;
    private long number;
    private long current;
    private @Nullable String ahead;
    private @Nullable String withPoint;
    private @Nullable String withComma;
    private boolean decimalComma;

    Lines(InputStream in, String source) {
        this.source = source;
        try {
            reader = Text.decode(in);
        } catch (IOException e) {
            throw InputException.unreadable(source, e);
        }
    }

    static InputStream open(Path file) {
        try {
            return Files.newInputStream(file);
        } catch (IOException e) {
            throw InputException.unreadable(file.toString(), e);
        }
    }

    /** The next line that is not blank, or null. */
    @Nullable
    String next() {
        String text = ahead != null ? ahead : scan();
        ahead = null;
        current = number;
        return text;
    }

    /** What {@link #next()} will give. */
    @Nullable
    String peek() {
        ahead = ahead != null ? ahead : scan();
        return ahead;
    }

    private @Nullable String scan() {
        try {
            for (boolean more = true; more; ) {
                more = read();
                String text = Text.plain(line.toString());
                if (text.chars().anyMatch(c -> c > ' ' && ",;|\"".indexOf(c) < 0)) {
                    return text;
                }
            }
            return null;
        } catch (IOException e) {
            throw InputException.unreadable(source, e);
        }
    }

    private boolean read() throws IOException {
        line.setLength(0);
        number++;
        while (true) {
            if (at == end) {
                at = 0;
                end = Math.max(0, reader.read(buffer));
                if (end == 0) {
                    return false;
                }
            }
            char c = buffer[at++];
            boolean skipped = (c == '\n' && afterReturn) || c == '\032';
            afterReturn = c == '\r';
            if (!skipped && (c == '\n' || c == '\r')) {
                return true;
            }
            if (c == 0) {
                throw error("this is not a text file; save the table as CSV");
            }
            if (line.length() >= Limits.LINE_CHARS) {
                throw error("the line is longer than the limit of " + Limits.LINE_CHARS + " characters");
            }
            if (!skipped) {
                line.append(c);
            }
        }
    }

    /** A line's cells, reading on if a quoted one holds a line break. */
    List<String> cells(String first, Dialect dialect) {
        String text = first;
        for (int joined = 0; joined < 100 && text.length() < Limits.LINE_CHARS; joined++) {
            List<String> cells = dialect.split(text);
            if (cells != null) {
                return cells;
            }
            String more = next();
            if (more == null) {
                break;
            }
            text = text + " " + more;
        }
        throw error("a quotation mark is never closed");
    }

    /** The finite number in a cell. Refuses a comma or point that may as well be a thousands separator. */
    double number(String cell, Dialect dialect, long lineNumber, long row, String column) {
        double value = Dialect.number(cell);
        String place = null;
        if (!Double.isFinite(value)) {
            place = cell.isEmpty()
                    ? "the cell is empty"
                    : Words.quote(cell) + " is not a finite number" + Text.encodingAdvice(cell);
        } else if (cell.indexOf(',') >= 0) {
            withComma = cell;
            decimalComma |=
                    dialect.separator() == ';' || !THOUSANDS.matcher(cell).matches();
            place = decimalComma
                    ? null
                    : Words.quote(cell)
                            + " may hold a decimal comma or a thousands separator; write it with a decimal point alone";
        } else if (cell.indexOf('.') >= 0) {
            withPoint = cell;
        }
        if (place == null && withComma != null && withPoint != null) {
            place = "the table has both " + Words.quote(withComma) + " and " + Words.quote(withPoint)
                    + "; use one decimal mark, and no thousands separators";
        }
        if (place != null) {
            throw error(lineNumber, "row " + row + ", column " + column + ": " + place);
        }
        return value;
    }

    InputException error(String cause) {
        return error(ahead != null ? current : number, cause);
    }

    InputException error(long lineNumber, String cause) {
        return new InputException(place(lineNumber), cause);
    }

    String place(long lineNumber) {
        return source + ":" + lineNumber;
    }

    /** The number of the line that {@link #next()} gave last. */
    long current() {
        return current;
    }

    @Override
    public void close() {
        try {
            reader.close();
        } catch (IOException e) {
            throw InputException.unreadable(source, e);
        }
    }
}
