package pilambda.internal.cli;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import pilambda.internal.input.Build;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;

/** The entry point. Exit status: 0 done, 2 bad input, 1 any other failure. */
@Command(
        name = "pilambda",
        description = "Near-optimal feedback controllers from dynamics and a cost.",
        mixinStandardHelpOptions = true,
        versionProvider = Main.Version.class,
        scope = CommandLine.ScopeType.INHERIT,
        footer = "%nExit status: 0 done, 2 bad input, 1 any other failure.")
public final class Main {
    private static final Map<String, Supplier<Object>> COMMANDS = new LinkedHashMap<>();

    static {
        COMMANDS.put("check", CheckCommand::new);
        COMMANDS.put("solve", SolveCommand::new);
        COMMANDS.put("train", TrainCommand::new);
        COMMANDS.put("predict", PredictCommand::new);
        COMMANDS.put("simulate", SimulateCommand::new);
        COMMANDS.put("evaluate", EvaluateCommand::new);
        COMMANDS.put("export", ExportCommand::new);
        COMMANDS.put("compare", CompareCommand::new);
    }

    private Main() {}

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"pilambda " + Build.version() + (Build.isCuda() ? " (CUDA build)" : "")};
        }
    }

    public static void main(String[] arguments) {
        Build.keepDjlOffline();
        Lifetime.markProcess();
        // Log4j's core takes a noticeable part of a second to start, so it is left alone unless it has work to do.
        if (System.getenv("PILAMBDA_LOG") == null && !Arrays.asList(arguments).contains("compare")) {
            System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
            System.setProperty("slf4j.internal.verbosity", "ERROR");
        } else if (System.getProperty("log4j2.configurationFile") == null) {
            System.setProperty("log4j2.configurationFile", "classpath:pilambda/log4j2.properties");
        }
        System.exit(run(
                new FileOutputStream(FileDescriptor.out), writer(new FileOutputStream(FileDescriptor.err)), arguments));
    }

    private static PrintWriter writer(OutputStream stream) {
        return new PrintWriter(
                new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8), 1 << 16), true);
    }

    /** Runs a command line, and returns its exit status. */
    public static int run(PrintWriter out, PrintWriter err, String... arguments) {
        return execute(out, () -> false, err, arguments);
    }

    /** The same with the results as bytes. It is no failure if their reader stops early. */
    static int run(OutputStream out, PrintWriter err, String... arguments) {
        StandardOutput results = new StandardOutput(out);
        return execute(writer(results), results::isClosedByReader, err, arguments);
    }

    private static int execute(PrintWriter out, BooleanSupplier closedByReader, PrintWriter err, String[] arguments) {
        CommandLine line = new CommandLine(new Main());
        COMMANDS.forEach((name, command) -> {
            if (arguments.length == 0 || !COMMANDS.containsKey(arguments[0]) || name.equals(arguments[0])) {
                line.addSubcommand(name, command.get());
            }
        });
        line.setOut(out)
                .setErr(err)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setExecutionExceptionHandler((failure, command, parsed) -> explain(failure, err));
        line.setParameterExceptionHandler((failure, given) -> {
            err.println("error: " + failure.getMessage());
            CommandLine.UnmatchedArgumentException.printSuggestions(failure, err);
            err.print(
                    arguments.length == 0
                            ? line.getUsageMessage()
                            : "See: "
                                    + failure.getCommandLine().getCommandSpec().qualifiedName() + " --help\n");
            return CommandLine.ExitCode.USAGE;
        });
        int status;
        try {
            status = line.execute(arguments);
        } catch (OutOfMemoryError e) {
            status = explain(
                    new Failure(
                            "Java ran out of memory; allow more with PILAMBDA_JAVA_OPTS=-Xmx8g, or lower training.trajectories."),
                    err);
        }
        if (out.checkError() && status == 0 && !closedByReader.getAsBoolean()) {
            status = explain(new Failure("the results could not be written to standard output"), err);
        }
        err.flush();
        return status;
    }

    private static int explain(Exception failure, PrintWriter err) {
        boolean expected = failure instanceof InputException || failure instanceof Failure;
        err.println("error: "
                + (expected
                        ? failure.getMessage()
                        : "unexpected "
                                + String.valueOf(failure).lines().findFirst().orElse("")
                                + " (PILAMBDA_LOG=debug shows where)"));
        if (System.getenv("PILAMBDA_LOG") != null) {
            org.apache.logging.log4j.LogManager.getLogger(Main.class).debug("the command failed", failure);
        }
        return failure instanceof InputException ? CommandLine.ExitCode.USAGE : CommandLine.ExitCode.SOFTWARE;
    }
}
