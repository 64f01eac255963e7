package pilambda.internal.evaluation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import pilambda.internal.characteristics.Detours;
import pilambda.internal.characteristics.OpenLoop;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.numerics.Vectors;

/**
 * The share of a policy's cost that open-loop optimisation can remove. A few starts often hold most of it, so the suspects
 * are all optimised, and a sample stands for the rest.
 */
final class GapEstimate {
    /** Suspects of each kind: those with a better route, and those that cost more than was predicted. */
    private static final int SUSPECTS = 8;

    private static final int SAMPLED = 20;

    /** Other routes are tried from this many starts over the dimension, as each costs ten trajectories a control. */
    private static final int SEARCH_BUDGET = 800;

    /** With this many, a wrong route from one start in a hundred is seldom missed. */
    private static final int MOST_SEARCHED = 300;

    private GapEstimate() {}

    /** NaN where there is no estimate. */
    static double of(Policy policy, List<Outcome> all, Workers workers) {
        List<Outcome> outcomes = all.stream().filter(one -> !one.isLost()).toList();
        if (outcomes.isEmpty() || policy.isNoisy() || !policy.loop().scenario().isNominal()) {
            return Double.NaN;
        }
        int count = outcomes.size();
        int searched = Math.min(
                count, Math.min(MOST_SEARCHED, SEARCH_BUDGET / policy.problem().dimension()));
        List<Detours.Route> routes =
                new ArrayList<>(Detours.search(policy, Outcome.starts(outcomes.subList(0, searched)), workers));
        outcomes.subList(searched, count).forEach(one -> routes.add(Detours.Route.from(one.start())));
        List<Integer> dear = most(
                IntStream.range(0, count),
                k -> outcomes.get(k).cost() - outcomes.get(k).predicted());
        List<Integer> astray = most(
                IntStream.range(0, searched).filter(k -> routes.get(k).saving() > 0 && !dear.contains(k)),
                k -> routes.get(k).saving());
        List<Integer> plain = IntStream.range(0, count)
                .filter(k -> !dear.contains(k) && !astray.contains(k))
                .limit(SAMPLED)
                .boxed()
                .toList();
        ToDoubleFunction<List<Integer>> total = some -> Arrays.stream(
                        OpenLoop.savings(policy, some.stream().map(routes::get).toList(), workers))
                .sum();
        // The starts that were searched stand for all of those that are not dear.
        double others = count - dear.size();
        long eligible = searched - dear.stream().filter(k -> k < searched).count();
        double share = (double) astray.size() / (double) Math.max(1, eligible);
        double saving = (total.applyAsDouble(dear)
                        + others * share * total.applyAsDouble(astray) / Math.max(1, astray.size())
                        + others * (1 - share) * total.applyAsDouble(plain) / Math.max(1, plain.size()))
                / count;
        return saving
                / Vectors.mean(outcomes.stream()
                        .mapToDouble(one -> Math.abs(one.cost() - saving))
                        .toArray());
    }

    private static List<Integer> most(IntStream starts, IntToDoubleFunction suspicion) {
        return starts.boxed()
                .sorted(Comparator.comparingDouble(k -> -suspicion.applyAsDouble(k)))
                .limit(SUSPECTS)
                .toList();
    }
}
