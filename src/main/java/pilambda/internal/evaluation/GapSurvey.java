package pilambda.internal.evaluation;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.problem.Seeds;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.trajopt.OptimalTrajectory;

/**
 * Measures a {@link GapEstimate}, by optimising from a sample of the starts. A few starts often hold most of the gap, so the sample
 * is stratified by how much more a start costs than was predicted.
 *
 * @param shown a few of the optimal trajectories: that from the worst start, and then some from ordinary ones
 */
public record GapSurvey(GapEstimate estimate, List<OptimalTrajectory> shown) {
    private static final GapSurvey NONE = new GapSurvey(GapEstimate.NONE, List.of());

    private static final int SHOWN = 3;

    private record Solved(GapEstimate.Excess excess, OptimalTrajectory optimum) {}

    /** Further starts are screened by a quick estimate of their cost: so many for each measured one, up to a budget over the dimension. */
    private static final int SCREENED = 9;

    private static final int SCREENING_BUDGET = 4000;

    /** As in training, since the screen only ranks the starts. */
    private static final double SCREENING_TOLERANCE = 1e-3;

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

    /** As {@code evaluate} does: from some measured starts, and from further ones that are only screened at first. */
    static GapEstimate of(Policy policy, Optimum optimum, List<Outcome> measured, double[][] further, Workers workers) {
        List<Outcome> outcomes = measured.stream().filter(one -> !one.isLost()).toList();
        long began = System.nanoTime();
        if (outcomes.isEmpty() || !policy.isNominal()) {
            return GapEstimate.NONE;
        }
        if (policy.isNoisy()) {
            return NoisyGap.of(policy, outcomes, () -> (System.nanoTime() - began) / 1e9 > PATIENCE, workers);
        }
        Stream<Outcome> screened =
                Rollouts.of(Optimum.hinting(policy), workers).estimate(further, SCREENING_TOLERANCE).stream()
                        .filter(one -> !one.isLost() && one.keepsConstraints());
        IntPredicate late = solved -> (System.nanoTime() - began) / 1e9 > (solved < FEWEST ? MOST_PATIENCE : PATIENCE);
        List<Outcome> drawn = Stream.concat(outcomes.stream(), screened).toList();
        List<Stratum> strata = strata(drawn, SAMPLED);
        List<Outcome> queue = inTurns(strata);
        List<Outcome> rough =
                queue.stream().filter(one -> !outcomes.contains(one)).toList();
        List<Outcome> remeasured = Rollouts.of(policy, workers).measure(Outcome.starts(rough));
        UnaryOperator<Outcome> precise = one -> rough.contains(one) ? remeasured.get(rough.indexOf(one)) : one;
        return weighted(drawn, strata, solve(policy, optimum, queue, precise, late, workers))
                .estimate();
    }

    /**
     * From starts that have been measured already.
     *
     * @param most how many of the ordinary starts to optimise from at most
     * @param late stops the optimiser, given from how many starts it has solved
     */
    public static GapSurvey of(
            Policy policy, Optimum optimum, List<Outcome> measured, int most, IntPredicate late, Workers workers) {
        List<Outcome> outcomes = measured.stream().filter(one -> !one.isLost()).toList();
        if (outcomes.isEmpty() || late.test(0)) {
            return NONE;
        }
        if (policy.isNoisy()) {
            return new GapSurvey(NoisyGap.of(policy, outcomes, () -> late.test(Integer.MAX_VALUE), workers), List.of());
        }
        List<Stratum> strata = strata(outcomes, Math.min(SAMPLED, most));
        return weighted(outcomes, strata, solve(policy, optimum, inTurns(strata), one -> one, late, workers));
    }

    /** A stratum in which no start was solved is left out, and the others share its weight. */
    private static GapSurvey weighted(List<Outcome> drawn, List<Stratum> strata, Map<Outcome, Solved> solved) {
        List<Stratum> covered = strata.stream()
                .filter(stratum -> among(stratum, solved).findAny().isPresent())
                .toList();
        if (covered.isEmpty()) {
            return NONE;
        }
        ToDoubleFunction<ToDoubleFunction<GapEstimate.Excess>> mean = figure -> covered.stream()
                        .mapToDouble(stratum -> stratum.share()
                                * among(stratum, solved)
                                        .map(Solved::excess)
                                        .mapToDouble(figure)
                                        .average()
                                        .orElseThrow())
                        .sum()
                / covered.stream().mapToDouble(Stratum::share).sum();
        // The optimum's magnitude is taken relative to the cost's, which is known from all the starts.
        double size = Outcome.typicalCost(drawn)
                * mean.applyAsDouble(one -> Math.abs(one.cost() - one.saving()))
                / mean.applyAsDouble(one -> Math.abs(one.cost()));
        List<Solved> all =
                covered.stream().flatMap(stratum -> among(stratum, solved)).toList();
        Solved worst = Collections.max(
                all, Comparator.comparingDouble(one -> one.excess().saving()));
        return new GapSurvey(
                new GapEstimate(
                        mean.applyAsDouble(GapEstimate.Excess::saving) / size, solved.size(), worst.excess(), 0),
                Stream.concat(Stream.of(worst), all.stream())
                        .distinct()
                        .limit(SHOWN)
                        .map(Solved::optimum)
                        .toList());
    }

    private static Stream<Solved> among(Stratum stratum, Map<Outcome, Solved> solved) {
        return stratum.sample().stream().map(solved::get).filter(Objects::nonNull);
    }

    /** The first start always counts as an ordinary one, so it is the first to be solved from. It may be the user's own. */
    private static List<Stratum> strata(List<Outcome> drawn, int sampled) {
        List<Outcome> ranked = drawn.stream()
                .skip(1)
                .sorted(Comparator.comparingDouble(one -> one.predicted() - one.cost()))
                .toList();
        int dearest = (int) Math.ceil(DEAREST * ranked.size());
        int dear = (int) Math.ceil(DEAR * ranked.size());
        Set<Outcome> suspects = Set.copyOf(ranked.subList(0, dear));
        return List.of(
                new Stratum(
                        1 - (double) dear / drawn.size(),
                        drawn.stream()
                                .filter(one -> !suspects.contains(one))
                                .limit(sampled)
                                .toList()),
                new Stratum((double) (dear - dearest) / drawn.size(), spread(ranked.subList(dearest, dear))),
                new Stratum((double) dearest / drawn.size(), spread(ranked.subList(0, dearest))));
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
     * @param precise gives a start's outcome as it is measured in full
     */
    private static Map<Outcome, Solved> solve(
            Policy policy,
            Optimum optimum,
            List<Outcome> queue,
            UnaryOperator<Outcome> precise,
            IntPredicate late,
            Workers workers) {
        Map<Outcome, Solved> solved = new ConcurrentHashMap<>();
        Policy hinting = Optimum.hinting(policy);
        Runnable check = () -> {
            if (late.test(solved.size())) {
                throw new CancellationException();
            }
        };
        try {
            workers.forEach(queue.size(), () -> k -> {
                check.run();
                Outcome own = precise.apply(queue.get(k));
                OptimalTrajectory found = own.isLost()
                        ? null
                        : optimum.rival(own, hinting, check, workers).found();
                if (found != null) {
                    solved.put(
                            queue.get(k),
                            new Solved(new GapEstimate.Excess(own.start(), own.cost(), found.value()), found));
                }
            });
        } catch (CancellationException e) {
            return solved;
        }
        return solved;
    }
}
