package pilambda.internal.input;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.util.List;
import org.apache.commons.csv.CSVFormat;

/** Lines of CSV. Numbers keep every digit, and text stays text when a spreadsheet opens it. */
public final class Csv {
    private Csv() {}

    public static String line(double[] numbers) {
        StringBuilder line = new StringBuilder();
        for (double number : numbers) {
            line.append(line.length() == 0 ? "" : ",").append(NumberOutput.toString(number, true));
        }
        return line.append('\n').toString();
    }

    /** A number that is NaN leaves its cell empty. */
    public static String line(List<?> cells) {
        return CSVFormat.DEFAULT.format(cells.stream().map(Csv::cell).toArray()) + "\n";
    }

    private static String cell(Object cell) {
        if (cell instanceof Double number) {
            return number.isNaN() ? "" : NumberOutput.toString(number, true);
        }
        String text = cell.toString();
        return text.matches("(?s)\\s*[-=+@].*") && !Node.isNumber(text) ? "'" + text : text;
    }
}
