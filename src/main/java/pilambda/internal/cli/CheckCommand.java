package pilambda.internal.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;
import pilambda.internal.characteristics.ClosedLoop;
import pilambda.internal.config.Configuration;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Diagnosis;
import pilambda.internal.problem.Lqr;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.ProblemAnalysis;
import pilambda.internal.problem.Termination;

@Command(description = "Validate a configuration, and say what was understood.")
final class CheckCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private final ConfigArgument config = new ConfigArgument();

    @Override
    public void run() {
        Configuration configuration = config.read();
        Problem problem = configuration.problem();
        boolean analysed = problem.dimension() <= ProblemAnalysis.QUICK_DIMENSION;
        Plant plant = analysed ? configuration.analyse() : configuration.outline();
        ClosedLoop.greedy(plant).compile(configuration.settings().labels().rule());
        Map<String, String> facts = new LinkedHashMap<>();
        facts.put("problem", problem.name());
        facts.put(
                "states",
                problem.dimension() + ": "
                        + Output.shortList(problem.states().stream()
                                .map(axis -> axis.name() + (axis.periodic() ? " (periodic)" : ""))
                                .toList()));
        facts.put(
                "controls",
                problem.controls().size() + ": "
                        + Output.shortList(problem.controls().stream()
                                .map(CheckCommand::bounded)
                                .toList()));
        facts.put(
                "objective",
                (problem.sign() < 0 ? "maximise the reward" : "minimise the cost") + ", discount "
                        + Words.number(problem.discount()) + ", horizon " + Words.number(problem.horizon()));
        facts.put(
                "starts", problem.starts().length > 0 ? problem.starts().length + " given" : "uniform over the ranges");
        facts.put("control law", plant.structure().describe(problem));
        if (analysed) {
            analysis(plant, facts);
        } else {
            facts.put(
                    "equilibrium",
                    "left to train, as the search is slow beyond " + ProblemAnalysis.QUICK_DIMENSION + " states");
        }
        facts.put("network", configuration.architecture().describe());
        Output.facts(spec.commandLine().getOut(), facts);
        Diagnosis.of(plant).ifPresent(cause -> spec.commandLine().getErr().println("warning: " + cause));
    }

    private static String bounded(Axis axis) {
        return axis.name()
                + (Double.isFinite(axis.low()) || Double.isFinite(axis.high())
                        ? " from " + Words.number(axis.low()) + " to " + Words.number(axis.high())
                        : "");
    }

    private static void analysis(Plant plant, Map<String, String> facts) {
        Problem problem = plant.problem();
        ProblemAnalysis analysis = plant.analysis();
        boolean many = plant.termination() instanceof Termination.OnRestSet;
        String found = (many ? "a whole curve or surface, through " : "")
                + analysis.equilibria().stream()
                        .limit(many ? 1 : Long.MAX_VALUE)
                        .map(at -> Output.assignments(problem.states(), at.state()) + " with "
                                + Output.assignments(problem.controls(), at.control()))
                        .collect(Collectors.joining("; "));
        facts.put(
                "equilibrium",
                found.isEmpty()
                        ? "none found"
                        : found
                                + plant.termination()
                                        .match(
                                                horizon -> "",
                                                goal -> "",
                                                set -> "",
                                                never -> " (the optimum need not settle there)"));
        Lqr lqr = analysis.lqr();
        if (plant.termination().tracker() != null) {
            facts.put("Riccati", "solved along the horizon");
        } else if (!found.isEmpty()) {
            facts.put(
                    "Riccati",
                    lqr == null
                            ? "no solution: the linearisation cannot be stabilised"
                            : (lqr.exact() ? "solved" : "solved for a smoothed cost")
                                    + "; the slowest closed-loop eigenvalue has real part "
                                    + Words.number(lqr.slowest()));
        }
        facts.putAll(plant.conventions());
        facts.put(
                "stiffness",
                (analysis.isStiff() ? "stiff, so the integrator is implicit" : "not stiff") + " (fastest rate "
                        + Words.number(analysis.fastest(), 3) + ", time scale " + Words.number(analysis.time(), 3)
                        + ")");
    }
}
