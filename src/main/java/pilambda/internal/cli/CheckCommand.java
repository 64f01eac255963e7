package pilambda.internal.cli;

import ai.djl.nn.Block;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;
import pilambda.internal.characteristics.ClosedLoop;
import pilambda.internal.config.Configuration;
import pilambda.internal.config.IdleSettings;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.controller.Network;
import pilambda.internal.input.Words;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.UserCode;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Boundaries;
import pilambda.internal.problem.Diagnosis;
import pilambda.internal.problem.Lqr;
import pilambda.internal.problem.Noise;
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
        configuration.warnings().forEach(Output.warnings(spec));
        Problem problem = configuration.problem();
        boolean analysed = problem.dimension() <= ProblemAnalysis.QUICK_DIMENSION;
        Plant plant = analysed ? configuration.analyse() : Plant.unanalysed(configuration.outline());
        ClosedLoop.greedy(plant).compile(configuration.settings().labels().rule());
        Map<String, String> facts = new LinkedHashMap<>();
        facts.put("problem", problem.name());
        facts.put(
                "states",
                problem.dimension() + ": "
                        + Words.shortList(problem.states().stream()
                                .map(axis -> axis.name() + (axis.periodic() ? " (periodic)" : ""))
                                .toList()));
        if (problem.layout().hasInputs()) {
            facts.put(
                    "inputs",
                    problem.layout().inputs().size() + ": "
                            + Words.shortList(problem.layout().inputs().stream()
                                    .map(CheckCommand::bounded)
                                    .toList()));
        }
        facts.put(
                "controls",
                problem.controls().size() + ": "
                        + Words.shortList(problem.controls().stream()
                                .map(CheckCommand::bounded)
                                .toList()));
        facts.put(
                "objective",
                (problem.sign() < 0 ? "maximise the reward" : "minimise the cost") + ", discount "
                        + Words.number(problem.discount()) + ", horizon " + Words.number(problem.horizon()));
        if (problem.hasNoise()) {
            Noise noise = problem.noise();
            facts.put(
                    "noises",
                    noise.size() + ": " + Words.shortList(noise.names()) + "; "
                            + (noise.isSteered()
                                    ? "depending on the control"
                                    : noise.isAdditive()
                                            ? "additive"
                                            : "depending on the state, the inputs or the time"));
        }
        if (problem.hasConstraints()) {
            facts.put("constraints", constraints(plant));
        }
        if (problem.hasTarget()) {
            facts.put("until", problem.formulas().until().quoted(i -> true));
        }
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
        facts.put("network", network(configuration, plant));
        Output.facts(spec.commandLine().getOut(), facts);

        Stream.of(
                        Diagnosis.of(plant).stream().toList(),
                        plant.warnings(),
                        IdleSettings.warnings(configuration, plant.structure()))
                .flatMap(List::stream)
                .forEach(Output.warnings(spec));
    }

    /** A custom block is built and traced, which loads PyTorch. */
    private String network(Configuration configuration, Plant plant) {
        String name = configuration.architecture().describe();
        Supplier<Block> custom = UserCode.NONE.blockFor(configuration);
        if (custom == null) {
            return name;
        }
        try (NetworkSource networks = NetworkSource.onHost(custom, 0)) {
            FittedNetwork sample = networks.sample(configuration.network(plant));
            sample.trace()
                    .warning()
                    .ifPresent(text -> spec.commandLine().getErr().println("warning: " + text));
            return name + ", with " + Words.count(sample.network().inputSize(Network.Role.BODY), "feature") + " and "
                    + Words.count(sample.weights().length, "parameter")
                    + (sample.trace().isComplete() ? "; traced" : "; not traced");
        }
    }

    /** The constraints, grouped by how soon a control acts on them. */
    private static String constraints(Plant plant) {
        List<Boundaries.Limit> limits = plant.outline().boundaries().limits();
        return limits.stream()
                .map(Boundaries.Limit::order)
                .distinct()
                .sorted()
                .map(order ->
                        plant.problem().constraints().quoted(i -> limits.get(i).order() == order)
                                + (order == 0
                                        ? " on the control"
                                        : order == Boundaries.UNREACHED
                                                ? " beyond the controls' direct reach"
                                                : " of order " + order))
                .collect(Collectors.joining("; "));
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
                        .map(at -> Axis.assignments(problem.states(), at.state()) + " with "
                                + Axis.assignments(problem.controls(), at.control()))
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
                                                moving -> " at the centre of the inputs' ranges; it follows them",
                                                set -> "",
                                                target -> " (the optimum need not settle there)",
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
