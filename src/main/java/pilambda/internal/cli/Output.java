package pilambda.internal.cli;

import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Axis;

/** Prints named facts in two columns. */
final class Output {
    private Output() {}

    static void facts(PrintWriter out, Map<String, String> facts) {
        int width = facts.keySet().stream().mapToInt(String::length).max().orElse(0);
        facts.forEach(
                (name, text) -> out.println(name + " ".repeat(width + 2 - name.length()) + Words.printable(text)));
    }

    /** Such as {@code theta=3, omega=0}, shortened if there are many. */
    static String assignments(List<Axis> axes, double[] values) {
        return shortList(IntStream.range(0, axes.size())
                .mapToObj(i -> axes.get(i).name() + "=" + Words.number(values[i], 7))
                .toList());
    }

    static String shortList(List<String> items) {
        return String.join(", ", items.subList(0, Math.min(8, items.size())))
                + (items.size() > 8 ? " and " + (items.size() - 8) + " more" : "");
    }
}
