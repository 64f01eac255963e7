package pilambda.internal.evaluation;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Analyser;
import pilambda.internal.analysis.Analysis;
import pilambda.internal.input.Words;
import pilambda.internal.labels.Smoothing;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.trajopt.TrajectoryOptimiser;

/**
 * How far a policy's cost is above the optimum, which {@link TrajectoryOptimiser} finds from a sample of the starts. A few starts often
 * hold most of the gap, so the sample is stratified by how much more a start costs than was predicted.
 *
 * @param mean the mean cost above the optimum, as a share of the optimum's mean magnitude; NaN if there is no estimate
 * @param starts from how many starts the optimum was found
 * @param worst the one among them that is furthest above it, or null
 */
public record GapEstimate(double mean, int starts, @Nullable Excess worst) {
    private static final GapEstimate NONE = new GapEstimate(Double.NaN, 0, null);

    /** Further starts are screened by a quick estimate of their cost: so many for each measured one, up to a budget over the dimension. */
    private static final int SCREENED = 9;

    private static final int SCREENING_BUDGET = 4000;

    /** As in training, since the screen only ranks the starts. */
    private static final double SCREENING_TOLERANCE = 1e-3;

    /** The screen smooths a switch of the control over this width, so that its quick integration does not chatter. */
    private static final double SCREENING_WIDTH = 0.05;

    /** The two strata of starts that cost most above their prediction end at these shares of all. */
    private static final double DEAREST = 0.01;

    private static final double DEAR = 0.05;

    /** The starts that are optimised in each stratum of suspects. */
    private static final int SUSPECTS = 8;

    /** And among the rest. With this many, a wrong route from one start in twenty is seen nine times in ten. */
    private static final int SAMPLED = 48;

    /** For {@code evaluate}, the optimiser is stopped after so many seconds. Only large or very hard problems take that long. */
    private static final double PATIENCE = 30;

    /** It goes on until it has solved from so many starts, but for no more than ten times as long. */
    private static final int FEWEST = 2;

    private static final double MOST_PATIENCE = 10 * PATIENCE;

    /** The policy's cost from a start, and the optimum's. */
    public record Excess(double[] start, double cost, double optimum) {
        public String describe(Problem problem) {
            return Axis.assignments(problem.layout().variables(), start) + ": " + problem.objective() + " "
                    + Words.number(problem.sign() * cost) + ", where the optimiser finds "
                    + Words.number(problem.sign() * optimum);
        }

        /** The optimum is a local one, and has its own tolerance, so a policy that beats it is taken to be optimal. */
        double saving() {
            return Math.max(0, cost - optimum);
        }
    }

    /** Some starts that stand for this share of all. */
    private record Stratum(double share, List<Outcome> sample) {}

    /** The starts to screen beside so many measured ones. */
    static double[][] furtherStarts(AnalysedProblem analysed, int measured) {
        return analysed.sampler()
                .starts(
                        Math.min(
                                SCREENED * measured,
                                SCREENING_BUDGET / analysed.problem().dimension()),
                        Seeds.SCREENING);
    }

    static GapEstimate of(Policy policy, List<Outcome> measured, double[][] further, Workers workers) {
        List<Outcome> outcomes = measured.stream().filter(one -> !one.isLost()).toList();
        if (outcomes.isEmpty() || policy.isNoisy() || !policy.loop().scenario().isNominal()) {
            return NONE;
        }
        Stream<Outcome> screened = Rollouts.of(Smoothing.of(policy.differentiable(), SCREENING_WIDTH), workers)
                .estimate(further, SCREENING_TOLERANCE)
                .stream()
                .filter(one -> !one.isLost() && one.keepsConstraints());
        List<Outcome> drawn = Stream.concat(outcomes.stream(), screened).toList();
        List<Stratum> strata = strata(drawn, SAMPLED);
        List<Outcome> queue = inTurns(strata);
        List<Outcome> precise = Rollouts.of(policy, workers).measure(Outcome.starts(queue));
        AnalysedProblem analysed = policy.analysed();
        TrajectoryOptimiser optimiser = new TrajectoryOptimiser(
                analysed.problem(), analysed.units(), () -> Analyser.analyse(analysed.survey()));
        long began = System.nanoTime();
        IntPredicate late = solved -> (System.nanoTime() - began) / 1e9 > (solved < FEWEST ? MOST_PATIENCE : PATIENCE);
        return weighted(drawn, strata, solve(optimiser, queue, precise, late, workers));
    }

    /**
     * From starts of a problem without noise that have been measured already.
     *
     * @param most how many of the ordinary starts to optimise from at most
     * @param late stops the optimiser
     */
    public static GapEstimate of(
            Analysis analysis, List<Outcome> measured, int most, BooleanSupplier late, Workers workers) {
        List<Outcome> outcomes = measured.stream().filter(one -> !one.isLost()).toList();
        if (outcomes.isEmpty() || late.getAsBoolean()) {
            return NONE;
        }
        List<Stratum> strata = strata(outcomes, Math.min(SAMPLED, most));
        List<Outcome> queue = inTurns(strata);
        TrajectoryOptimiser optimiser =
                new TrajectoryOptimiser(analysis.problem(), analysis.analysed().units(), () -> analysis);
        return weighted(outcomes, strata, solve(optimiser, queue, queue, solved -> late.getAsBoolean(), workers));
    }

    private static GapEstimate weighted(List<Outcome> drawn, List<Stratum> strata, Map<Outcome, Excess> solved) {
        if (solved.isEmpty()) {
            return NONE;
        }
        ToDoubleFunction<ToDoubleFunction<Excess>> mean = figure -> strata.stream()
                .mapToDouble(stratum -> stratum.share()
                        * excesses(stratum, solved)
                                .mapToDouble(figure)
                                .average()
                                .orElse(0))
                .sum();
        double saving = mean.applyAsDouble(Excess::saving);
        // The optimum's magnitude is taken relative to the cost's, which is known from all the starts.
        double size = Outcome.typicalCost(drawn)
                * mean.applyAsDouble(one -> Math.abs(one.cost() - one.saving()))
                / mean.applyAsDouble(one -> Math.abs(one.cost()));
        Excess worst = strata.stream()
                .flatMap(stratum -> excesses(stratum, solved))
                .max(Comparator.comparingDouble(Excess::saving))
                .orElseThrow();
        return new GapEstimate(saving / size, solved.size(), worst);
    }

    private static Stream<Excess> excesses(Stratum stratum, Map<Outcome, Excess> solved) {
        return stratum.sample().stream().map(solved::get).filter(Objects::nonNull);
    }

    private static List<Stratum> strata(List<Outcome> drawn, int sampled) {
        List<Outcome> ranked = drawn.stream()
                .sorted(Comparator.comparingDouble(one -> one.predicted() - one.cost()))
                .toList();
        int dearest = (int) Math.ceil(DEAREST * ranked.size());
        int dear = (int) Math.ceil(DEAR * ranked.size());
        Set<Outcome> suspects = Set.copyOf(ranked.subList(0, dear));
        return List.of(
                new Stratum(
                        1 - (double) dear / ranked.size(),
                        drawn.stream()
                                .filter(one -> !suspects.contains(one))
                                .limit(sampled)
                                .toList()),
                new Stratum((double) (dear - dearest) / ranked.size(), spread(ranked.subList(dearest, dear))),
                new Stratum((double) dearest / ranked.size(), spread(ranked.subList(0, dearest))));
    }

    /** A few of a ranked list, at even intervals. */
    private static List<Outcome> spread(List<Outcome> ranked) {
        int count = Math.min(SUSPECTS, ranked.size());
        return IntStream.range(0, count)
                .mapToObj(k -> ranked.get((int) ((k + 0.5) * ranked.size() / count)))
                .toList();
    }

    /** The strata take turns, so that all have a share if time runs out. The ordinary starts weigh most, and get two in each turn. */
    private static List<Outcome> inTurns(List<Stratum> strata) {
        List<Outcome> queue = new ArrayList<>();
        for (int turn = 0; turn < SAMPLED; turn++) {
            for (int k = 0; k < strata.size(); k++) {
                long size = k == 0 ? 2 : 1;
                strata.get(k).sample().stream().skip(turn * size).limit(size).forEach(queue::add);
            }
        }
        return queue;
    }

    /**
     * Optimises from each start in the queue, until it is late for the number that are solved.
     *
     * @param precise the same starts, with their costs measured in full
     */
    private static Map<Outcome, Excess> solve(
            TrajectoryOptimiser optimiser,
            List<Outcome> queue,
            List<Outcome> precise,
            IntPredicate late,
            Workers workers) {
        Map<Outcome, Excess> solved = new ConcurrentHashMap<>();
        workers.forEach(queue.size(), () -> k -> {
            Outcome own = precise.get(k);
            if (!own.isLost()) {
                optimiser
                        .attempt(own.start(), () -> late.test(solved.size()))
                        .ifPresent(
                                found -> solved.put(queue.get(k), new Excess(own.start(), own.cost(), found.value())));
            }
        });
        return solved;
    }
}
