package pilambda.internal.evaluation;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Conventions;
import pilambda.internal.analysis.Goal;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.integration.Violation;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;

/** The figures of {@code evaluate}: by their JSON keys, and in words. */
public final class Assessment {
    /** With this many starts, a failure that affects one start in thirty shows up with a probability above 95%. */
    public static final int DEFAULT_STARTS = 100;

    private final Map<String, @Nullable Object> figures = new LinkedHashMap<>();
    private final Map<String, Double> numbers = new LinkedHashMap<>();
    private final Map<String, String> facts = new LinkedHashMap<>();

    /** Measures a policy from this many starts, and by the criterion and the optima if there are any. */
    public Assessment(
            Policy policy,
            int starts,
            @Nullable Criterion criterion,
            Reference.@Nullable Optima optima,
            Workers workers) {
        Optimum optimum = new Optimum(policy.analysed());
        Evidence evidence = Evidence.gather(
                policy,
                optimum,
                policy.loop().model().sampler().starts(starts, Seeds.EVALUATION),
                GapSurvey.furtherStarts(policy.analysed(), starts),
                workers);
        add(evidence, policy.analysed());
        if (policy.isNominal()) {
            addOptimality(evidence, policy);
        } else {
            addAftermath(evidence, policy.problem());
            addRest(evidence, policy.loop().model());
        }
        if (criterion != null) {
            int count = criterion.successes(policy, workers);
            figures.put("successes", count);
            numbers.put("successes", (double) count);
            facts.put("successes", count + " of " + criterion.trials());
        }
        if (optima != null) {
            add(optima, policy, optimum, workers);
        }
    }

    /** All figures, with null for one that is missing or infinite. */
    public Node json() {
        return Node.of(figures, "");
    }

    /** The figures that are single numbers, with NaN for one that is missing. */
    public Map<String, Double> numbers() {
        return Collections.unmodifiableMap(numbers);
    }

    public Map<String, String> facts() {
        return facts;
    }

    private void add(Evidence evidence, AnalysedProblem analysed) {
        Problem problem = analysed.problem();
        figure("residual", evidence.residual().mean());
        figure("residual_undefined", evidence.residual().undefined());
        facts.put("residual", evidence.residual().describe());
        beside(
                "cost",
                "closed-loop " + problem.objective(),
                problem.sign() * Outcome.meanCost(evidence.outcomes()),
                problem.sign() * Outcome.meanCost(evidence.regulator()),
                value -> Words.number(value, 7));
        if (analysed.problem().hasNoise()) {
            String lqr = evidence.regulator().isEmpty()
                    ? "none exists"
                    : Figures.within(
                            problem.sign() * Outcome.meanCost(evidence.regulator()),
                            figure("lqr_cost_error", Outcome.meanError(evidence.regulator())),
                            7);
            facts.put(
                    "closed-loop " + problem.objective(),
                    Figures.within(
                                    problem.sign() * Outcome.meanCost(evidence.outcomes()),
                                    figure("cost_error", Outcome.meanError(evidence.outcomes())),
                                    7)
                            + " (LQR: " + lqr + ")");
        }
        qualify(
                "imprecise",
                "closed-loop " + problem.objective(),
                Math.max(imprecise(evidence.outcomes()), imprecise(evidence.regulator())));
        FiniteMean finite = FiniteMean.of(evidence.outcomes(), evidence.regulator(), problem.sign());
        if (finite != null) {
            figure("finite_cost", finite.cost());
            figure("lqr_finite_cost", finite.lqrCost());
            figure("finite", finite.share());
            figure("lqr_finite", finite.lqrShare());
            facts.put("where finite", finite.describe(7));
        }
        beside(
                "stabilised",
                Success.of(analysed).heading(),
                Outcome.share(evidence.outcomes(), Outcome::stabilised),
                Outcome.share(evidence.regulator(), Outcome::stabilised),
                Words::percent);
        if (problem.hasTarget()) {
            ToDoubleFunction<List<Outcome>> arrived = Outcome::reached;
            beside(
                    "reached",
                    "starts that arrive",
                    arrived.applyAsDouble(evidence.outcomes()),
                    arrived.applyAsDouble(evidence.regulator()),
                    Words::percent);
        }
        if (problem.hasLimits() || evidence.feasible() < 1) {
            facts.put("feasible starts", Figures.feasibleShare(figure("feasible", evidence.feasible())));
        }
        if (problem.hasLimits()) {
            addViolations(evidence, analysed);
        }
        facts.put(
                "leave the ranges",
                Words.percent(figure(
                        "left_domain",
                        Outcome.share(
                                evidence.outcomes(), one -> one.diagnostics().strayed()))));
        facts.putAll(Conventions.of(analysed));
        addWorst(evidence.worst(), analysed);
    }

    private void addViolations(Evidence evidence, AnalysedProblem analysed) {
        beside(
                "violation",
                "largest violation",
                Outcome.violation(evidence.outcomes()),
                Outcome.violation(evidence.regulator()),
                value -> Words.number(value, 2));
        beside(
                "kept",
                "keep the constraints",
                Outcome.share(evidence.outcomes(), Outcome::keepsConstraints),
                Outcome.share(evidence.regulator(), Outcome::keepsConstraints),
                Words::percent);
        Violation worst = evidence.outcomes().stream()
                .map(one -> one.diagnostics().violation())
                .reduce(Violation.NONE, Violation::worse);
        if (!worst.isKept()) {
            facts.put("worst violation", Figures.describe(worst, analysed));
        }
    }

    /**
     * Adds the running cost that remains in the long run, for a scenario other than the nominal one. On a plant that
     * differs from the model, a loop may come to rest at an offset from the goal. Its undiscounted total is then
     * infinite, but the remaining running cost still tells laws apart. The figure is infinite if any run fails.
     */
    private void addAftermath(Evidence evidence, Problem problem) {
        ToDoubleFunction<List<Outcome>> mean = outcomes -> problem.sign()
                * outcomes.stream()
                        .mapToDouble(one -> Double.isNaN(one.diagnostics().lasting())
                                ? Double.POSITIVE_INFINITY
                                : one.diagnostics().lasting())
                        .average()
                        .orElse(Double.NaN);
        beside(
                "lasting_cost",
                "lasting " + problem.objective() + " rate",
                mean.applyAsDouble(evidence.outcomes()),
                mean.applyAsDouble(evidence.regulator()),
                Words::number);
        figures.put("eigenvalues", List.of());
        figure("estimated_gap", Double.NaN);
    }

    private void addRest(Evidence evidence, AnalysedProblem model) {
        Goal goal = model.termination().goal();
        if (goal == null || model.problem().hasNoise()) {
            return;
        }
        Rest rest = Rest.of(evidence.outcomes(), model, goal);
        beside(
                "at_rest",
                "come to rest",
                rest.share(),
                Rest.of(evidence.regulator(), model, goal).share(),
                Words::percent);
        if (rest.offsets().length > 0) {
            figures.put("offsets", rest.offsets());
            facts.put(
                    "largest offset at rest",
                    rest.describeOffsets(model.problem().states()));
        }
    }

    private void addWorst(Outcome worst, AnalysedProblem analysed) {
        Problem problem = analysed.problem();
        Map<String, Double> state = new LinkedHashMap<>();
        List<Axis> axes = problem.layout().variables();
        IntStream.range(0, axes.size()).forEach(i -> state.put(axes.get(i).name(), worst.start()[i]));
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
                Axis.assignments(axes, worst.start()) + ": " + problem.objective() + " "
                        + Words.number(problem.sign() * worst.cost()) + ", predicted "
                        + Words.number(problem.sign() * worst.predicted())
                        + (worst.stabilised()
                                ? ""
                                : "; not among the " + Success.of(analysed).heading()));
    }

    private void addOptimality(Evidence evidence, Policy policy) {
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
                poles.isEmpty() ? "none: there is no equilibrium with a smooth control law" : Words.shortList(poles));
        GapEstimate gap = evidence.gap();
        figure("estimated_gap", gap.gap());
        figure("estimated_gap_starts", gap.starts());
        facts.put("estimated gap", describe(gap, evidence.outcomes(), policy));
        if (policy.isNoisy()) {
            figure("estimated_gap_error", gap.starts() == 0 ? Double.NaN : gap.error());
        }
        GapEstimate.Excess worst = gap.worst();
        if (worst != null) {
            facts.put("furthest from optimal", worst.describe(policy.problem()));
        }
    }

    private static String describe(GapEstimate gap, List<Outcome> outcomes, Policy policy) {
        if (policy.isNoisy()) {
            return GapEstimate.describeNoisy(gap.gap(), gap.error(), gap.starts());
        }
        return gap.starts() == 0
                ? "none: there is no start with both a finite cost and an optimal trajectory"
                : Words.percent(gap.gap()) + finiteSubset(outcomes) + " (above the optimal trajectories from "
                        + Words.count(gap.starts(), "start") + ")";
    }

    private void add(Reference.Optima optima, Policy policy, Optimum optimum, Workers workers) {
        List<Outcome> outcomes = Rollouts.of(policy, workers).measure(optima.starts());
        Reference own = Reference.of(outcomes, optima);
        Expr regulator = policy.loop().model().regulator();
        beside(
                "gap",
                "gap",
                own.gap(),
                regulator == null
                        ? Double.NaN
                        : Reference.of(policy.replacedBy(regulator), optima, workers)
                                .gap(),
                Words::percent);
        if (policy.isNoisy()) {
            facts.merge("gap", ", ± " + Words.percent(figure("gap_error", own.error())), String::concat);
        }
        qualify("reference_imprecise", "gap", own.imprecise());
        figure("reference_stabilised", own.stabilised());
        GapEstimate estimate = GapSurvey.of(policy, optimum, outcomes, new double[0][], workers);
        if (!Double.isNaN(figure("reference_estimated_gap", estimate.gap()))) {
            facts.put("estimate of that gap", describe(estimate, outcomes, policy));
        }
        if (policy.problem().hasLimits()) {
            facts.put("violation from those", Words.number(figure("reference_violation", own.violation()), 2));
        }
        facts.put("worst gap", Words.percent(figure("worst_gap", own.worstGap())));
        facts.put("value error", Words.percent(figure("value_error", own.valueError())));
        double controlError = optima.controlError(policy, workers);
        if (Double.isFinite(controlError)) {
            facts.put("control error", Words.percent(figure("control_error", controlError)));
        }
    }

    private void beside(String key, String name, double own, double regulator, DoubleFunction<String> shown) {
        facts.put(
                name,
                shown.apply(figure(key, own)) + " (LQR: "
                        + (Double.isNaN(figure("lqr_" + key, regulator)) ? "none exists" : shown.apply(regulator))
                        + ")");
    }

    private static String finiteSubset(List<Outcome> outcomes) {
        double share = Outcome.share(outcomes, one -> !one.isLost());
        return share > 0 ? FiniteMean.subset(share) : "";
    }

    private static double imprecise(List<Outcome> outcomes) {
        return outcomes.isEmpty() ? 0 : Outcome.share(outcomes, one -> !one.precise());
    }

    /**
     * Records under a key the share of starts that missed the integrator's tolerance. If there are any, a caveat is
     * appended to the named fact.
     */
    private void qualify(String key, String name, double share) {
        facts.merge(name, Figures.caveat(figure(key, share)), String::concat);
    }

    private double figure(String key, double value) {
        figures.put(key, finite(value));
        numbers.put(key, value);
        return value;
    }

    private static @Nullable Double finite(double value) {
        return Double.isFinite(value) ? value : null;
    }
}
