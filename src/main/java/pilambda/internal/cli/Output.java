package pilambda.internal.cli;

import java.io.PrintWriter;
import java.util.Map;
import java.util.function.Consumer;
import picocli.CommandLine.Model.CommandSpec;
import pilambda.internal.input.Words;

/** Prints facts and warnings in the form that all commands share. */
final class Output {
    private Output() {}

    /** Prints each warning that it is given on a line of standard error. */
    static Consumer<String> warnings(CommandSpec command) {
        return text -> command.commandLine().getErr().println("warning: " + Words.printable(text));
    }

    /** Prints named facts in two columns. */
    static void facts(PrintWriter out, Map<String, String> facts) {
        int width = facts.keySet().stream().mapToInt(String::length).max().orElse(0);
        facts.forEach(
                (name, text) -> out.println(name + " ".repeat(width + 2 - name.length()) + Words.printable(text)));
    }
}
