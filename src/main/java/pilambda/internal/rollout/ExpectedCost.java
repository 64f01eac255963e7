package pilambda.internal.rollout;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.TimeScales;
import pilambda.internal.integration.SamplePath;
import pilambda.internal.integration.SamplePaths;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.integration.Violation;
import pilambda.internal.integration.Violations;
import pilambda.internal.labels.PathLabels;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;

/** Closed-loop costs under noise, as means over sample paths. */
record ExpectedCost(Policy policy, Workers workers) {
    /** Paths from each start. Their spread gives the standard error, and the many starts keep that small. */
    private static final int PATHS = 2;

    /**
     * With a discount and no fixed horizon, a measured path lasts at most this many
     * {@link TimeScales#time time scales}. By then it has long forgotten its start, so the running cost can be taken to
     * go on at its mean.
     */
    private static final double LONGEST = 150;

    /** The same limit for a quick estimate. It can be shorter, because the value estimate supplies most of the tail. */
    private static final double LONGEST_ESTIMATED = 24;

    /** The squared distance from a goal at which the Riccati solution takes over. */
    private static final double RADIUS = 1e-6;

    /**
     * If a path ran for the problem's whole duration, the discount should have left almost no tail. A tail above this
     * share of the total shows that the cost grows about as fast as the discount fades, so the result is marked
     * approximate.
     */
    private static final double NOTABLE = 1e-2;

    private record Sample(
            double cost,
            double lasting,
            boolean arrived,
            boolean settled,
            boolean strayed,
            boolean precise,
            Violation violation) {}

    private AnalysedProblem analysed() {
        return policy.analysed();
    }

    private double duration(double longest) {
        TimeScales times = analysed().times();
        return analysed().problem().discount() > 0 && !analysed().termination().hasFixedHorizon()
                ? Math.min(times.duration(), longest * times.time())
                : times.duration();
    }

    /**
     * Measures the expected cost from each start. The martingale ∫ exp(−ρt) λ̂·σ dW is taken off each path's cost to
     * lower the variance. Its mean is 0, so a wrong value estimate cannot bias the result.
     */
    List<Outcome> measure(double[][] starts) {
        double[][] repeated = IntStream.range(0, PATHS * starts.length)
                .mapToObj(k -> starts[k / PATHS])
                .toArray(double[][]::new);
        List<Sample> fine = samples(repeated, SamplePaths.FINE);
        // Unless the noise is additive, the error is of first order in the step. Richardson extrapolation removes it:
        // the same paths are drawn at twice the step, and the cost is 2·fine − coarse. This is not done with a
        // target.
        List<Sample> coarse = analysed().problem().noise().isAdditive()
                        || analysed().problem().hasTarget()
                ? fine
                : samples(repeated, SamplePaths.FINE - 1);
        Predicate<double[]> domain = analysed().sampler()::isAdmissible;
        List<Snapshot> first = Snapshot.of(policy, starts, workers);
        return IntStream.range(0, starts.length)
                .mapToObj(k -> outcome(
                        starts[k],
                        first.get(k).value(),
                        domain.test(starts[k]),
                        fine.subList(k * PATHS, (k + 1) * PATHS),
                        coarse.subList(k * PATHS, (k + 1) * PATHS)))
                .toList();
    }

    private Outcome outcome(double[] start, double value, boolean open, List<Sample> fine, List<Sample> coarse) {
        double[] costs = Vectors.of(
                PATHS,
                k -> Double.isFinite(coarse.get(k).cost())
                        ? 2 * fine.get(k).cost() - coarse.get(k).cost()
                        : fine.get(k).cost());
        boolean finite = Vectors.isFinite(costs);
        double mean = finite ? Vectors.mean(costs) : Double.POSITIVE_INFINITY;
        double error = Vectors.standardError(costs);
        Outcome.Diagnostics diagnostics = new Outcome.Diagnostics(
                fine.stream().anyMatch(Sample::strayed),
                (double) fine.stream().filter(Sample::arrived).count() / PATHS,
                fine.stream().mapToDouble(Sample::lasting).average().orElseThrow(),
                fine.stream().map(Sample::violation).reduce(Violation.NONE, Violation::worse),
                finite ? error : 0);
        return new Outcome(
                start,
                mean,
                open ? value : mean,
                finite && fine.stream().allMatch(Sample::settled),
                !finite || fine.stream().allMatch(Sample::precise),
                diagnostics);
    }

    private List<Sample> samples(double[][] starts, int refinement) {
        Span span = new Span(
                duration(LONGEST),
                RADIUS,
                Span.attempts(analysed(), Span.TOLERANCE).get(0),
                Span.Kind.COST);
        ThreadLocal<Tail> tails = ThreadLocal.withInitial(() -> new Tail(analysed()));
        Violations violations = new Violations(policy);
        return new SamplePaths(policy, workers)
                .follow(starts, span, refinement, path -> sample(path, tails.get(), violations));
    }

    /** After a cut, the running cost is taken to go on at its mean over the second half. */
    private Sample sample(SamplePath drawn, Tail tail, Violations violations) {
        Trajectory path = drawn.trajectory();
        if (path.end() == Trajectory.End.FAILED) {
            return new Sample(Double.POSITIVE_INFINITY, Double.NaN, false, false, true, true, Violation.NONE);
        }
        double discount = analysed().problem().discount();
        int last = path.count() - 1;
        int middle = IntStream.rangeClosed(0, last)
                .filter(k -> 2 * path.time(k) >= path.duration())
                .findFirst()
                .orElseThrow();
        double weight = Math.exp(-discount * path.duration());
        boolean cut = path.end() == Trajectory.End.CUT;
        double span = discount > 0
                ? (Math.exp(-discount * path.time(middle)) - weight) / discount
                : path.duration() - path.time(middle);
        double rate = cut ? (path.total(last) - path.total(middle)) / span : 0;
        double rest = weight * tail.cost(path.end(), path.point(last), rate, Double.POSITIVE_INFINITY);
        boolean growing = cut
                && duration(LONGEST) == analysed().times().duration()
                && Math.abs(rest)
                        > NOTABLE * (Math.abs(path.total(last)) + analysed().valueUnit());
        double lasting = cut ? meanRunningCost(path, middle) : 0;
        return new Sample(
                path.total(last) + rest,
                cut ? lasting - discount * analysed().termination().floor(path.point(last), 0) : 0,
                path.end() == Trajectory.End.ARRIVED,
                !cut || Outcome.hasSettled(analysed(), path.point(last), lasting),
                IntStream.rangeClosed(0, last).anyMatch(k -> !analysed().covers(path.point(k))),
                drawn.precise() && !growing,
                violations.atNodes(path));
    }

    /**
     * The undiscounted mean of the running cost from a node to the end of the path. It is summed from the rates and not
     * read off the total, in which late increments may be discounted below the rounding.
     */
    private double meanRunningCost(Trajectory path, int from) {
        int first = Math.min(from, path.count() - 2);
        double sum = 0;
        for (int k = first; k + 1 < path.count(); k++) {
            sum += path.totalRate(k)
                    * Math.exp(analysed().problem().discount() * path.time(k))
                    * (path.time(k + 1) - path.time(k));
        }
        return sum / (path.duration() - path.time(first));
    }

    /** A quick estimate from one path for each start: the value estimate plus the integral of the HJB residual. */
    List<Outcome> estimate(double[][] starts) {
        List<PathLabels.Estimate> estimates = new PathLabels(new SamplePaths(policy, workers))
                .estimate(starts, Span.rough(analysed(), duration(LONGEST_ESTIMATED), RADIUS, Span.TOLERANCE));
        List<Snapshot> first = Snapshot.of(policy, starts, workers);
        Predicate<double[]> domain = analysed().sampler()::isAdmissible;
        return IntStream.range(0, starts.length)
                .mapToObj(k -> {
                    PathLabels.Estimate one = estimates.get(k);
                    boolean late = analysed().problem().isEndless() && one.end() == Trajectory.End.CUT;
                    boolean lost = late || !Double.isFinite(one.cost());
                    return new Outcome(
                            starts[k],
                            lost ? Double.POSITIVE_INFINITY : one.cost(),
                            domain.test(starts[k]) ? first.get(k).value() : one.cost(),
                            !lost,
                            false,
                            new Outcome.Diagnostics(
                                    false,
                                    one.end() == Trajectory.End.ARRIVED ? 1 : 0,
                                    Double.isFinite(one.cost()) ? 0 : Double.NaN,
                                    one.violation(),
                                    0));
                })
                .toList();
    }
}
