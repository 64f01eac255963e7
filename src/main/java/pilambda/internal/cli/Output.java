package pilambda.internal.cli;

import java.io.PrintWriter;
import java.util.Map;
import pilambda.internal.input.Words;

/** Prints named facts in two columns. */
final class Output {
    private Output() {}

    static void facts(PrintWriter out, Map<String, String> facts) {
        int width = facts.keySet().stream().mapToInt(String::length).max().orElse(0);
        facts.forEach(
                (name, text) -> out.println(name + " ".repeat(width + 2 - name.length()) + Words.printable(text)));
    }
}
