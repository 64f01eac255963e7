package pilambda.internal.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import pilambda.internal.compare.Cluster;
import pilambda.internal.compare.Comparison;
import pilambda.internal.compare.Sweep;
import pilambda.internal.input.Words;
import pilambda.internal.network.Devices;
import pilambda.internal.report.Page;

@Command(
        description =
                "Train every combination in a sweep file, and rank them. Run it again to go on after an interruption.")
final class CompareCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec;

    @Mixin
    private final ThreadsOption threads = new ThreadsOption();

    @Parameters(index = "0", paramLabel = "SWEEP", description = "A YAML file with 'base', 'vary' and 'seeds'.")
    private Path file;

    @Option(names = "--out", paramLabel = "DIR", description = "Where to write. Default: runs/ and the file's name.")
    private @Nullable Path out;

    @Option(names = "--device", paramLabel = "DEVICE", description = "auto, cpu, gpu or gpu:N. Default: auto.")
    private String device = "auto";

    @Option(
            names = "--master",
            paramLabel = "SPARK_URL",
            description = "Run on Apache Spark, such as local[2] or spark://HOST:7077.")
    private @Nullable String master;

    @Override
    public Integer call() {
        Devices.checkName(device);
        if (master == null) {
            // A GPU that is missing here should show before any run does.
            Devices.claim(device).close();
        }
        Sweep sweep = Sweep.read(file, device);
        sweep.warnings().forEach(Output.warnings(spec));
        Path directory = out != null ? out : Path.of("runs", sweep.name());
        PrintWriter err = spec.commandLine().getErr();
        Comparison comparison = new Comparison(sweep, directory, err::println);
        String url = master;
        spec.commandLine()
                .getOut()
                .append(comparison.run(() -> url == null ? Cluster.local(threads.count()) : Cluster.spark(url)))
                .flush();
        err.println("Wrote " + directory.resolve("results.csv") + " and " + directory.resolve(Page.FILE));
        if (comparison.errors() > 0) {
            err.println("error: " + Words.count(comparison.errors(), "run")
                    + " ended in an error; see results.csv, and run the command again to retry");
        }
        return comparison.errors() > 0 ? 1 : 0;
    }
}
