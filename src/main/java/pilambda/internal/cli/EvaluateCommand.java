package pilambda.internal.cli;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.evaluation.Contest;
import pilambda.internal.evaluation.Criterion;
import pilambda.internal.evaluation.Evidence;
import pilambda.internal.evaluation.Outcome;
import pilambda.internal.evaluation.Reference;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Json;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.model.Model;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

@Command(description = "Give evidence of how good a controller is.")
final class EvaluateCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private final ModelArgument argument = new ModelArgument();

    @Mixin
    private final ThreadsOption threads = new ThreadsOption();

    @Option(
            names = "--reference",
            paramLabel = "OPTIMA.csv",
            description = "Starts with their optimal 'value', to measure the gap against.")
    private @Nullable Path reference;

    @Option(names = "--starts", paramLabel = "N", description = "How many starts to simulate. Default: 100.")
    private int starts = 100;

    @Option(names = "--json", description = "Print JSON, in which a figure that is missing or infinite is null.")
    private boolean json;

    private final Map<String, @Nullable Object> figures = new LinkedHashMap<>();
    private final Map<String, String> facts = new LinkedHashMap<>();

    @Override
    public void run() {
        if (starts < 1 || starts > 100_000) {
            throw new InputException("--starts", "must be between 1 and 100000");
        }
        Model model = argument.read();
        Problem problem = model.problem();
        Reference.Optima optima = reference == null ? null : Reference.Optima.read(reference, problem);
        Policy policy = model.policy();
        try (Workers workers = new Workers(threads.count())) {
            add(Evidence.gather(policy, problem.drawStarts(starts, Seeds.EVALUATION), workers), model.plant());
            Criterion criterion = model.configuration().criterion();
            if (criterion != null) {
                int count = criterion.successes(policy, workers);
                figures.put("successes", count);
                facts.put("successes", count + " of " + criterion.starts().length);
            }
            if (optima != null) {
                add(optima, policy, workers);
            }
        }
        if (json) {
            spec.commandLine().getOut().print(Json.write(Node.of(figures, "")));
        } else {
            Output.facts(spec.commandLine().getOut(), facts);
        }
    }

    private void add(Evidence evidence, Plant plant) {
        Problem problem = plant.problem();
        figure("residual", evidence.residual().mean());
        figure("residual_undefined", evidence.residual().undefined());
        facts.put("residual", evidence.residual().describe());
        beside(
                "cost",
                "closed-loop " + problem.objective(),
                problem.sign() * Outcome.meanCost(evidence.outcomes()),
                problem.sign() * Outcome.meanCost(evidence.regulator()),
                value -> Words.number(value, 7));
        qualify(
                "imprecise",
                "closed-loop " + problem.objective(),
                Math.max(imprecise(evidence.outcomes()), imprecise(evidence.regulator())));
        Contest contest = new Contest(evidence.outcomes(), evidence.regulator());
        if (contest.needsCommonCost()) {
            beside(
                    "finite_cost",
                    "where finite",
                    problem.sign() * contest.commonCost(contest.own()),
                    problem.sign() * contest.commonCost(contest.rival()),
                    value -> Words.number(value, 7));
        }
        beside(
                "stabilised",
                plant.successName(),
                Outcome.share(evidence.outcomes(), Outcome::stabilised),
                Outcome.share(evidence.regulator(), Outcome::stabilised),
                Words::percent);
        facts.put(
                "leave the ranges",
                Words.percent(figure("left_domain", Outcome.share(evidence.outcomes(), Outcome::strayed))));
        facts.putAll(plant.conventions());
        addWorst(evidence.worst(), problem);
        addOptimality(evidence);
    }

    private void addWorst(Outcome worst, Problem problem) {
        Map<String, Double> state = new LinkedHashMap<>();
        IntStream.range(0, problem.dimension())
                .forEach(i -> state.put(problem.states().get(i).name(), worst.start()[i]));
        figures.put(
                "worst_start",
                Node.mapping(
                        "state",
                        state,
                        "cost",
                        finite(problem.sign() * worst.cost()),
                        "predicted",
                        finite(problem.sign() * worst.predicted()),
                        "stabilised",
                        worst.stabilised()));
        facts.put(
                "worst start",
                Output.assignments(problem.states(), worst.start()) + ": " + problem.objective() + " "
                        + Words.number(problem.sign() * worst.cost()) + ", predicted "
                        + Words.number(problem.sign() * worst.predicted())
                        + (worst.stabilised() ? "" : ", not stabilised"));
    }

    private void addOptimality(Evidence evidence) {
        figures.put(
                "eigenvalues",
                evidence.poles().stream()
                        .map(pole -> new double[] {pole.real, pole.imaginary})
                        .toList());
        List<String> poles = evidence.poles().stream()
                .filter(pole -> pole.imaginary >= 0)
                .map(pole -> Words.number(pole.real)
                        + (pole.imaginary > 0 ? " ± " + Words.number(pole.imaginary) + "i" : ""))
                .toList();
        facts.put(
                "eigenvalues",
                poles.isEmpty() ? "none: there is no equilibrium with a smooth control law" : Output.shortList(poles));
        facts.put(
                "estimated gap",
                Words.percent(figure("estimated_gap", evidence.estimatedGap()))
                        + " (what open-loop optimisation could still remove)");
    }

    private void add(Reference.Optima optima, Policy policy, Workers workers) {
        Reference own = Reference.of(policy, optima, workers);
        Expr regulator = policy.plant().regulator();
        beside(
                "gap",
                "gap",
                own.gap(),
                regulator == null
                        ? Double.NaN
                        : Reference.of(Policy.fixed(policy.plant(), regulator), optima, workers)
                                .gap(),
                Words::percent);
        qualify("reference_imprecise", "gap", own.imprecise());
        figure("reference_stabilised", own.stabilised());
        facts.put("worst gap", Words.percent(figure("worst_gap", own.worstGap())));
        facts.put("value error", Words.percent(figure("value_error", own.valueError())));
    }

    private void beside(String key, String name, double own, double regulator, DoubleFunction<String> shown) {
        facts.put(
                name,
                shown.apply(figure(key, own)) + " (LQR: "
                        + (Double.isNaN(figure("lqr_" + key, regulator)) ? "none exists" : shown.apply(regulator))
                        + ")");
    }

    private static double imprecise(List<Outcome> outcomes) {
        return outcomes.isEmpty() ? 0 : Outcome.share(outcomes, one -> !one.precise());
    }

    /** Records the share of starts that missed the tolerance, and says so after the named fact. */
    private void qualify(String key, String name, double share) {
        facts.merge(name, Outcome.caveat(figure(key, share)), String::concat);
    }

    private double figure(String key, double value) {
        figures.put(key, finite(value));
        return value;
    }

    private static @Nullable Double finite(double value) {
        return Double.isFinite(value) ? value : null;
    }
}
