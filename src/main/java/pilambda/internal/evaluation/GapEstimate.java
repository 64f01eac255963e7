package pilambda.internal.evaluation;

import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.labels.Smoothing;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.problem.Seeds;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.trajopt.Detours;
import pilambda.internal.trajopt.OpenLoop;

/**
 * The share of a policy's cost that open-loop optimisation can remove. A few starts often hold most of it, so the sample that is
 * optimised is stratified: by how much more a start costs than was predicted, and by whether it has a better route.
 */
final class GapEstimate {
    /** Further starts are screened by a quick estimate of their cost: so many for each measured one, up to a budget over the dimension. */
    private static final int SCREENED = 9;

    private static final int SCREENING_BUDGET = 4000;

    /** As in training, since the screen only ranks the starts. */
    private static final double SCREENING_TOLERANCE = 1e-3;

    /** The two strata of starts that cost most above their prediction end at these shares of all. */
    private static final double DEAREST = 0.01;

    private static final double DEAR = 0.05;

    /** The starts that are optimised in each stratum of suspects, and among the rest. */
    private static final int SUSPECTS = 8;

    private static final int SAMPLED = 16;

    /** Other routes are tried from this many starts over the dimension, as each costs ten trajectories a control. */
    private static final int SEARCH_BUDGET = 800;

    /** With this many, a wrong route from three starts in a hundred is seldom missed. */
    private static final int MOST_SEARCHED = 100;

    /** Some routes that stand for this share of all starts. */
    private record Stratum(double share, List<Detours.Route> sample) {}

    private final Policy policy;

    /** The policy with any switch smoothed, so that a quick integration does not chatter. */
    private final Policy smoothed;

    private final Function<List<Detours.Route>, double[]> savings;
    private final Workers workers;

    private GapEstimate(Policy policy, Workers workers) {
        this.policy = policy;
        smoothed = Smoothing.of(policy.differentiable(), OpenLoop.SEARCH_WIDTH);
        savings = OpenLoop.savings(policy, workers);
        this.workers = workers;
    }

    /** The starts to screen beside so many measured ones. */
    static double[][] furtherStarts(AnalysedProblem analysed, int measured) {
        return analysed.sampler()
                .starts(
                        Math.min(
                                SCREENED * measured,
                                SCREENING_BUDGET / analysed.problem().dimension()),
                        Seeds.SCREENING);
    }

    /** NaN where there is no estimate. */
    static double of(Policy policy, List<Outcome> measured, double[][] further, Workers workers) {
        List<Outcome> outcomes = measured.stream().filter(one -> !one.isLost()).toList();
        if (outcomes.isEmpty() || policy.isNoisy() || !policy.loop().scenario().isNominal()) {
            return Double.NaN;
        }
        GapEstimate estimate = new GapEstimate(policy, workers);
        List<Outcome> drawn =
                Stream.concat(outcomes.stream(), estimate.screened(further)).toList();
        double saving =
                estimate.strata(drawn).stream().mapToDouble(estimate::saving).sum();
        return saving
                / Vectors.mean(drawn.stream()
                        .mapToDouble(one -> Math.abs(one.cost() - saving))
                        .toArray());
    }

    private List<Stratum> strata(List<Outcome> drawn) {
        List<Outcome> ranked = drawn.stream()
                .sorted(Comparator.comparingDouble(one -> one.predicted() - one.cost()))
                .toList();
        int dearest = (int) Math.ceil(DEAREST * ranked.size());
        int dear = (int) Math.ceil(DEAR * ranked.size());
        Set<Outcome> suspects = Set.copyOf(ranked.subList(0, dear));
        List<Outcome> others =
                drawn.stream().filter(one -> !suspects.contains(one)).toList();
        return Stream.concat(
                        Stream.of(ranked.subList(0, dearest), ranked.subList(dearest, dear))
                                .map(some -> new Stratum((double) some.size() / ranked.size(), routes(spread(some)))),
                        byRoute(others, 1 - (double) dear / ranked.size()))
                .toList();
    }

    /** Those of the starts that the policy handles. */
    private Stream<Outcome> screened(double[][] starts) {
        return Rollouts.of(smoothed, workers).estimate(starts, SCREENING_TOLERANCE).stream()
                .filter(one -> !one.isLost() && one.keepsConstraints());
    }

    /** Splits starts that stand for a share of all into those with the best detours, and the rest. */
    private Stream<Stratum> byRoute(List<Outcome> starts, double share) {
        int affordable =
                Math.min(MOST_SEARCHED, SEARCH_BUDGET / policy.problem().dimension());
        List<Detours.Route> searched = routes(starts.stream().limit(affordable).toList());
        List<Detours.Route> astray = searched.stream()
                .filter(route -> route.saving() > 0)
                .sorted(Comparator.comparingDouble(route -> -route.saving()))
                .limit(SUSPECTS)
                .toList();
        List<Detours.Route> plain = Stream.concat(
                        searched.stream().filter(route -> !astray.contains(route)),
                        starts.stream().skip(affordable).map(one -> Detours.Route.from(one.start())))
                .limit(SAMPLED)
                .toList();
        double lost = share * astray.size() / Math.max(1, searched.size());
        return Stream.of(new Stratum(lost, astray), new Stratum(share - lost, plain));
    }

    /** A few of a ranked list, at even intervals. */
    private static List<Outcome> spread(List<Outcome> ranked) {
        int count = Math.min(SUSPECTS, ranked.size());
        return IntStream.range(0, count)
                .mapToObj(k -> ranked.get((int) ((k + 0.5) * ranked.size() / count)))
                .toList();
    }

    private List<Detours.Route> routes(List<Outcome> outcomes) {
        return Detours.search(smoothed, Outcome.starts(outcomes), workers);
    }

    /** A stratum's part of the mean saving. */
    private double saving(Stratum stratum) {
        return stratum.sample().isEmpty() ? 0 : stratum.share() * Vectors.mean(savings.apply(stratum.sample()));
    }
}
