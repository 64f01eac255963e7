package pilambda.internal.training;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Rollouts;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.evaluation.CostEstimate;
import pilambda.internal.evaluation.CostMeter;
import pilambda.internal.evaluation.Feasibility;
import pilambda.internal.evaluation.Outcome;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Boundaries;
import pilambda.internal.problem.HeldOutStarts;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Termination;

/** Scores policies on the validation starts, which are the same for every run on a problem. Training draws its own. */
final class Scorer {

    /** The estimate integrates the HJB residual, which is small, so a loose tolerance gives a close cost. */
    private static final double TOLERANCE = 1e-3;

    /** Well below the tolerance of the constraints, so that the integrator's own error breaks none. */
    private static final double CONSTRAINED_TOLERANCE = Boundaries.TOLERANCE / 20;

    /** Starts that are measured to check an estimate: half of them the most suspicious, and half taken as they come. */
    private static final int AUDITED = 8;

    private static final double AUDIT_TOLERANCE = 1e-6;

    /** A bias below this share of the costs' spread is the audit's own error. */
    private static final double NOISE = 1e-4;

    private final Workers workers;
    private final Plant plant;
    private final double[][] candidates;
    private double @Nullable [][] feasible;

    /** What a failure is priced in: a typical value, and all that a terminal cost can add. */
    private final double unit;

    Scorer(Plant plant, Workers workers) {

        this.workers = workers;
        this.plant = plant;
        candidates = HeldOutStarts.of(plant.outline()).validation();
        Termination.Tail tail = Termination.terminalCost(plant.problem());
        double[] terminal = Vectors.of(candidates.length, k -> tail.cost(candidates[k], 0));
        unit = plant.valueUnit() + Vectors.positiveOr(Vectors.quantile(terminal, 1) - Vectors.quantile(terminal, 0), 0);
    }

    /** The starts that can keep the constraints, or all if none is known to. */
    private double[][] starts() {
        if (feasible == null) {
            boolean[] found = Feasibility.of(plant, candidates, k -> false, workers);

            double[][] kept = IntStream.range(0, found.length)
                    .filter(k -> found[k])
                    .mapToObj(k -> candidates[k])
                    .toArray(double[][]::new);
            feasible = kept.length > 0 ? kept : candidates;
        }
        return feasible;
    }

    /** A score that may be relied on. */
    Score score(Policy policy) {
        return score(policy, unused -> true);
    }

    /** The quick estimate. If it is one that would count, it is audited, and if it was fooled, replaced by a measurement. */
    Score score(Policy policy, Predicate<Score> counts) {
        List<Outcome> claimed = CostEstimate.of(
                policy, starts(), plant.problem().hasConstraints() ? CONSTRAINED_TOLERANCE : TOLERANCE, workers);
        Score estimate = Score.of(claimed, unit, plant.termination().mustArrive());
        // Under noise, a few measured starts would show nothing but their own variance.
        if (policy.isNoisy() || !counts.test(estimate)) {
            return estimate;
        }
        CostMeter meter = new CostMeter(new Rollouts(policy, AUDIT_TOLERANCE, workers));
        // The merit already charges for the value error, so a bias within that charge gains a fit nothing.
        boolean fooled =
                bias(meter, claimed) > Score.VALUE_ERROR_WEIGHT * estimate.valueError() + NOISE * estimate.size();
        return fooled
                ? Score.of(meter.measure(starts()), unit, plant.termination().mustArrive())
                : estimate;
    }

    /** By how much the mean cost was understated: what the suspects add to it, and what is typical of the others. */
    private double bias(CostMeter meter, List<Outcome> claimed) {
        List<Outcome> settled = claimed.stream().filter(Outcome::stabilised).toList();
        List<Outcome> audited = Stream.concat(
                        settled.stream()
                                .sorted(Comparator.comparingDouble(one -> one.cost() - one.predicted()))
                                .limit(AUDITED / 2),
                        settled.stream())
                .distinct()
                .limit(AUDITED)
                .toList();
        if (audited.isEmpty()) {
            return 0;
        }
        List<Outcome> measured =
                meter.measure(audited.stream().map(Outcome::start).toArray(double[][]::new));
        double[] excess = Vectors.of(
                audited.size(), k -> measured.get(k).cost() - audited.get(k).cost());
        return Arrays.stream(excess).sum() / claimed.size() + Vectors.positiveOr(Vectors.median(excess), 0);
    }
}
