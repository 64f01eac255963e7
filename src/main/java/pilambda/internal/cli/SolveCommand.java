package pilambda.internal.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import pilambda.internal.config.Configuration;
import pilambda.internal.evaluation.Simulation;
import pilambda.internal.input.Csv;
import pilambda.internal.input.Json;
import pilambda.internal.input.Node;
import pilambda.internal.numerics.Workers;
import pilambda.internal.problem.ColumnNames;
import pilambda.internal.problem.Problem;
import pilambda.internal.report.TrajectoryPlots;
import pilambda.internal.store.AtomicFile;
import pilambda.internal.trajopt.OptimalTrajectory;
import pilambda.internal.trajopt.TrajectoryOptimiser;

@Command(description = "Find the optimal trajectory from one start, with no training.")
final class SolveCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private final ConfigArgument config = new ConfigArgument();

    @Option(
            names = "--from",
            paramLabel = "NAME=VALUE,...",
            description = "The start and its inputs, such as theta=3,omega=0. Default: problem.start.")
    private @Nullable String from;

    @Mixin
    private final RowOptions rows = new RowOptions();

    @Mixin
    private final ThreadsOption threads = new ThreadsOption();

    @Option(
            names = "--json",
            description = "Print the value, the duration, the violation and the seconds taken, in place of the table.")
    private boolean json;

    @Override
    public void run() {
        rows.check();
        long began = System.nanoTime();
        Configuration configuration = config.read();
        configuration.warnings().forEach(Output.warnings(spec));
        Problem problem = configuration.problem();
        TrajectoryOptimiser optimiser = configuration.optimiser();
        double[] start = StartOptions.named(from, problem).complete();
        Double duration = rows.duration();
        OptimalTrajectory found;
        try (Workers workers = new Workers(threads.count())) {
            found = optimiser.solve(start, duration == null ? 0 : duration, workers);
        }
        double length = duration == null ? found.duration() : duration;
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.print(Json.write(figures(found, (System.nanoTime() - began) / 1e9)));
        } else {
            out.print(Csv.line(new ColumnNames(problem).simulation()));
            found.rows(length, rows.steps()).forEach(row -> out.print(Csv.line(row)));
        }
        Path plot = rows.plot();
        if (plot != null) {
            Simulation run = new Simulation(found.rows(length, rows.plottedSteps()), false, false, true);
            AtomicFile.write(
                    plot,
                    TrajectoryPlots.sheet(problem, optimiser.units(), TrajectoryPlots.Runs.of(run, List.of()))
                            .png());
        }
    }

    private static Node figures(OptimalTrajectory found, double seconds) {
        Map<String, Double> figures = new LinkedHashMap<>();
        figures.put("value", found.problem().sign() * found.value() + 0.0);
        figures.put("duration", found.duration());
        figures.put("violation", found.violation());
        figures.put("seconds", seconds);
        return Node.of(figures, "");
    }
}
