package pilambda.internal.evaluation;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.TimeScales;
import pilambda.internal.integration.Span;
import pilambda.internal.labels.Advantage;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.problem.Seeds;
import pilambda.internal.rollout.Outcome;

/** Estimates the cost above the optimum under noise, as the mean {@link Advantage}. It is an estimate, and no bound. */
public final class NoisyGap {
    /** Samples are drawn in groups of this many, up to so many in all. */
    private static final int GROUP = 16;

    private static final int MOST = 1024;

    /** Fewer than this show too little of their own spread. */
    private static final int FEWEST = 2 * GROUP;

    /** A path lasts at most so many time scales, in which it forgets its start. */
    private static final double LONGEST = 10;

    /** It ends within this squared distance of a goal. */
    private static final double RADIUS = 1e-6;

    private NoisyGap() {}

    /**
     * From the starts of some outcomes, which also give the size of the cost.
     *
     * @param late is asked after each group
     */
    public static GapEstimate of(Policy policy, List<Outcome> measured, BooleanSupplier late, Workers workers) {
        List<Outcome> outcomes = measured.stream().filter(one -> !one.isLost()).toList();
        AnalysedProblem analysed = policy.analysed();
        TimeScales times = analysed.times();
        Span span = Span.rough(
                analysed,
                analysed.problem().discount() > 0 && !analysed.problem().hasHorizon()
                        ? Math.min(times.duration(), LONGEST * times.time())
                        : times.duration(),
                RADIUS,
                Span.TOLERANCE);
        Policy differentiable = policy.differentiable();
        ThreadLocal<Advantage> advantages = ThreadLocal.withInitial(() -> new Advantage(differentiable, span));
        List<Double> samples = new ArrayList<>();
        while (!outcomes.isEmpty() && samples.size() < MOST && !late.getAsBoolean()) {
            int done = samples.size();
            samples.addAll(workers.map(
                    GROUP,
                    k -> advantages
                            .get()
                            .sample(
                                    outcomes.get((done + k) % outcomes.size()).start(),
                                    Seeds.ofRun(Seeds.EVALUATION, "advantage", done + k))));
        }
        double[] finite = samples.stream()
                .mapToDouble(one -> one)
                .filter(Double::isFinite)
                .toArray();
        if (finite.length < FEWEST) {
            return GapEstimate.NONE;
        }
        double mean = Vectors.mean(finite);
        double error = Vectors.standardError(finite);
        double size = Outcome.typicalCost(outcomes);
        // An estimate above the cost itself comes from a few points where the value is far off, and is no measure of
        // anything.
        return new GapEstimate(
                Math.max(0, mean) / size, finite.length, null, (mean > size ? Math.max(error, mean) : error) / size);
    }
}
