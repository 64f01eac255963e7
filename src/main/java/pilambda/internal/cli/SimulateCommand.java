package pilambda.internal.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import pilambda.internal.evaluation.Simulation;
import pilambda.internal.input.Csv;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;
import pilambda.internal.integration.Span;
import pilambda.internal.model.Model;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.problem.ColumnNames;
import pilambda.internal.problem.Problem;
import pilambda.internal.report.TrajectoryPlots;
import pilambda.internal.rollout.PreciseRollout;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.run.LoadedModel;
import pilambda.internal.store.AtomicFile;

@Command(description = "Run the closed loop from one state.")
final class SimulateCommand implements Runnable {
    /** One trajectory is cheap, so it is integrated more finely than the others, and until this share of its cost is left. */
    private static final double TOLERANCE = Span.TOLERANCE / 100;

    private static final double LEFT = 1e-8;

    @Spec
    private CommandSpec spec;

    @Mixin
    private final ModelArgument argument = new ModelArgument();

    @Mixin
    private final StartOptions from = new StartOptions();

    @Mixin
    private final ScenarioOptions scenario = new ScenarioOptions();

    @Mixin
    private final RowOptions rows = new RowOptions();

    @Option(names = "--seed", paramLabel = "N", description = "Draws the noise. Default: 0.")
    private long seed;

    @Override
    public void run() {
        rows.check();
        Double duration = rows.duration();
        int steps = rows.steps();
        Path plot = rows.plot();
        LoadedModel loaded = argument.load();
        Model model = loaded.model();
        Problem problem = model.problem();
        StartOptions.Start given = from.read(model.analysed());
        Policy policy = loaded.policy().under(scenario.read(model).with(given.schedule()));
        policy = policy.isNoisy() ? policy.under(policy.loop().scenario().drawnBy(seed)) : policy;
        scenario.requireFeasible(
                duration != null
                        ? duration
                        : given.schedule().end() + model.analysed().times().duration());
        double[][] start = {given.point()};
        Simulation run;
        TrajectoryPlots.@Nullable Runs drawn;
        try (Workers workers = new Workers(1)) {
            double length = duration != null ? duration : Simulation.naturalDuration(policy, start, LEFT, workers);
            PreciseRollout rollout = new PreciseRollout(Rollouts.of(policy, workers), TOLERANCE);
            run = Simulation.run(rollout, start, length, steps).get(0);
            int fine = rows.plottedSteps();
            drawn = plot == null
                    ? null
                    : TrajectoryPlots.Runs.of(
                            fine == steps
                                    ? run
                                    : Simulation.run(rollout, start, length, fine)
                                            .get(0),
                            Simulation.ensemble(rollout, start[0], length, fine));
        }
        if (run.rows().isEmpty()) {
            throw new InputException(
                    "--from", "the dynamics or the " + problem.objective() + " are not finite at this state");
        }
        PrintWriter out = spec.commandLine().getOut();
        out.print(Csv.line(new ColumnNames(problem).simulation()));
        run.rows().forEach(row -> out.print(Csv.line(row)));
        if (plot != null && drawn != null) {
            AtomicFile.write(
                    plot,
                    TrajectoryPlots.sheet(
                                    model.analysed().problem(), model.analysed().units(), drawn)
                            .png());
        }
        if (!run.precise()) {
            spec.commandLine()
                    .getErr()
                    .println(
                            "warning: this run is approximate, as it could not be integrated to the tolerance; the closed loop may chatter");
        }
        if (problem.hasTarget() && !run.arrived() && !run.failed()) {
            spec.commandLine().getErr().println("warning: " + shortfall(problem, run, duration != null));
        }
        if (run.failed()) {
            throw new Failure("at t = " + Words.number(run.rows().get(run.rows().size() - 1)[0])
                    + " the state ran away, or left the region where the problem is defined");
        }
    }

    /** Says that a run has ended without meeting {@code until}, and why it has ended. */
    private static String shortfall(Problem problem, Simulation run, boolean durationGiven) {
        double end = run.rows().get(run.rows().size() - 1)[0];
        if (problem.manoeuvre().free()) {
            return "the run stops at t = " + Words.number(end) + ", before it is done";
        }
        String cause = end >= problem.horizon()
                ? "that is the horizon"
                : durationGiven ? "that is the end of --duration" : "give a longer --duration to follow it further";
        return "the run stops at t = " + Words.number(end) + ", short of the target, as it has not met 'until'; "
                + cause;
    }
}
