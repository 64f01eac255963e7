package pilambda.internal.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Rollouts;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.evaluation.Simulation;
import pilambda.internal.formula.Formula;
import pilambda.internal.formula.Scope;
import pilambda.internal.input.Csv;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.model.AtomicFile;
import pilambda.internal.model.Model;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.report.TrajectoryPlots;
import pilambda.internal.run.LoadedModel;

@Command(description = "Run the closed loop from one state.")
final class SimulateCommand implements Runnable {
    /** One trajectory is cheap, so it is integrated more finely than the others, and until this share of its cost is left. */
    private static final double TOLERANCE = Rollouts.TOLERANCE / 100;

    private static final double LEFT = 1e-8;

    @Spec
    private CommandSpec spec;

    @Mixin
    private final ModelArgument argument = new ModelArgument();

    @Option(
            names = "--from",
            required = true,
            paramLabel = "NAME=VALUE,...",
            description = "The start, such as theta=3,omega=0. A state left out is at the equilibrium.")
    private String from;

    @Option(names = "--duration", paramLabel = "T", description = "Default: until the loop settles, or to the horizon.")
    private @Nullable Double duration;

    @Option(names = "--steps", paramLabel = "N", description = "Intervals between the printed rows. Default: 500.")
    private int steps = 500;

    @Option(names = "--plot", paramLabel = "FILE", description = "Also draw the run as a PNG file.")
    private @Nullable Path plot;

    @Override
    public void run() {
        if (duration != null && !(duration > 0 && Double.isFinite(duration))) {
            throw new InputException("--duration", "must be a positive number");
        }
        if (steps < 1 || steps > 1_000_000) {
            throw new InputException("--steps", "must be between 1 and 1000000");
        }
        LoadedModel loaded = argument.load();
        Model model = loaded.model();
        Problem problem = model.problem();
        Policy policy = loaded.policy();
        double[][] start = {start(model.plant())};
        Simulation run;
        try (Workers workers = new Workers(1)) {
            double length = duration != null ? duration : Simulation.naturalDuration(policy, start, LEFT, workers);
            run = Simulation.run(new Rollouts(policy, TOLERANCE, workers), start, length, steps)
                    .get(0);
        }
        if (run.rows().isEmpty()) {
            throw new InputException(
                    "--from", "the dynamics or the " + problem.objective() + " are not finite at this state");
        }
        PrintWriter out = spec.commandLine().getOut();
        List<String> names = Stream.of(Axis.names(problem.states()), Axis.names(problem.controls()))
                .flatMap(List::stream)
                .toList();
        out.print(Csv.line(Stream.of(List.of(names.contains("t") ? "time" : "t"), names, List.of(problem.objective()))
                .flatMap(List::stream)
                .toList()));
        run.rows().forEach(row -> out.print(Csv.line(row)));
        if (plot != null) {
            AtomicFile.write(plot, TrajectoryPlots.png(problem, List.of(run), List.of()));
        }
        if (!run.precise()) {
            spec.commandLine()
                    .getErr()
                    .println(
                            "warning: this run is approximate, as it could not be integrated to the tolerance; the closed loop may chatter");
        }
        if (run.failed()) {
            throw new Failure("at t = " + Words.number(run.rows().get(steps)[0])
                    + " the state ran away, or left the region where the problem is defined");
        }
    }

    private double[] start(Plant plant) {
        Problem problem = plant.problem();
        List<String> names = Axis.names(problem.layout().axes());
        double[] point = problem.layout().point(plant.steadyState(), 0);
        Set<String> given = new HashSet<>();
        for (String assignment : from.split(",", -1)) {
            String[] sides = assignment.split("=", 2);
            String name = sides[0].strip().replaceAll("[\\[\\]]", "");
            if (sides.length < 2) {
                throw new InputException("--from", "expected NAME=VALUE, but found " + Words.quote(assignment));
            }
            if (!names.contains(name)) {
                throw new InputException(
                        "--from", "unknown state " + Words.quote(name) + Words.suggestion(name, names));
            }
            if (!given.add(name)) {
                throw new InputException("--from", Words.quote(name) + " is given twice");
            }
            point[names.indexOf(name)] = Formula.parse(Node.of(sides[1], "--from " + name), new Scope(), 1)
                    .at(0);
        }
        if (!(problem.layout().allowsArguments(point) && plant.termination().timeLeft(point) > 0)) {
            throw new InputException("--from", "t must be at least 0, and before the horizon");
        }
        List<String> assumed = IntStream.range(0, problem.dimension())
                .filter(i -> !given.contains(names.get(i)))
                .mapToObj(i -> names.get(i) + "=" + Words.number(point[i], 7))
                .toList();
        if (!assumed.isEmpty()) {
            spec.commandLine().getErr().println("assuming " + Words.shortList(assumed));
        }
        return point;
    }
}
