package pilambda.internal.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import pilambda.internal.evaluation.GapEstimate;
import pilambda.internal.evaluation.GapSurvey;
import pilambda.internal.evaluation.NoisyGap;
import pilambda.internal.evaluation.Optimum;
import pilambda.internal.integration.Span;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.survey.HeldOutStarts;
import pilambda.internal.training.TrainingTask;
import pilambda.internal.trajopt.OptimalTrajectory;
import pilambda.internal.trajopt.TrajectoryOptimiser;

/**
 * Tells when a fit is within the gap that the user asked for. It compares costs with optimal trajectories from the first of the verdict's
 * starts, so the verdict need not find those again. Under noise it takes the {@link NoisyGap}.
 */
final class GapWatch {
    /** A policy must pass on so many starts. They are solved in groups, and only for as long as it passes. */
    private static final int STARTS = 16;

    private static final int GROUP = 4;

    /** Fewer must do once the optimiser has done the work of so many seconds of a core. */
    private static final double SECONDS = 8;

    /** A long run adds so many starts, and so many of those seconds, for each iteration. So no rare bad start can hold it up for good. */
    private static final int STARTS_AN_ITERATION = 3;

    private static final double SECONDS_AN_ITERATION = 0.3;

    /** So few starts must show this share of the gap, since their mean is uncertain by about the rest. */
    private static final double MARGIN = 0.6;

    /** The integrator's tolerance is this share of the gap. */
    private static final double TOLERANCE = 1e-3;

    /** Under noise, so many groups of samples give the gap to within about a third of itself. */
    private static final int NOISY_GROUPS = 8;

    /** They lie along the paths from so many validation starts. */
    private static final int NOISY_STARTS = 24;

    private final TrainingTask task;
    private final double wanted;
    private final Workers workers;
    private final double[][] starts;

    /** The optima that were found from the starts tried so far. */
    private final List<OptimalTrajectory> optima = new ArrayList<>();

    private int tried;
    private double spent;

    GapWatch(TrainingTask task, double wanted, Workers workers) {
        this.task = task;
        this.wanted = wanted;
        this.workers = workers;
        starts = HeldOutStarts.of(task.analysed().survey()).verdict();
    }

    /**
     * @param sharp the leading policy, with no switch smoothed
     * @param saved gives it as it would be saved, which takes longer to find and to simulate
     */
    boolean isWithin(int iteration, Policy sharp, Supplier<Policy> saved) {
        if (sharp.isNoisy()) {
            return isWithinUnderNoise(sharp);
        }
        return isNearOptima(iteration, Optimum.hinting(sharp))
                && (optima.size() < STARTS || surveyed(saved.get()) < wanted);
    }

    private boolean isWithinUnderNoise(Policy policy) {
        double[][] few = Arrays.stream(
                        HeldOutStarts.of(task.analysed().survey()).validation())
                .limit(NOISY_STARTS)
                .toArray(double[][]::new);
        List<Outcome> own = Rollouts.of(policy, workers).estimate(few, Span.TOLERANCE);
        AtomicInteger groups = new AtomicInteger();
        GapEstimate estimate = NoisyGap.of(policy, own, () -> groups.incrementAndGet() > NOISY_GROUPS, workers);
        return own.stream().allMatch(Optimum::showsFeasible) && estimate.gap() + 2 * estimate.error() < MARGIN * wanted;
    }

    private boolean isNearOptima(int iteration, Policy policy) {
        List<Outcome> own = new ArrayList<>(
                measured(policy, optima.stream().map(OptimalTrajectory::start).toArray(double[][]::new)));
        while (tried < starts.length
                && spent < SECONDS + SECONDS_AN_ITERATION * iteration
                && optima.size() < Math.max(STARTS_AN_ITERATION * iteration, passes(own) ? STARTS : 1)) {
            own.addAll(nextGroup(policy));
        }
        return passes(own);
    }

    /** The gap as the verdict will estimate it. That adds the starts which look worst, since a few of those can hold most of it. */
    private double surveyed(Policy policy) {
        List<Outcome> all = Rollouts.of(policy, workers).measure(starts).stream()
                .filter(Outcome::keepsConstraints)
                .toList();
        GapSurvey survey =
                GapSurvey.of(policy, task.optimum(), all, optima.size(), solved -> workers.isCancelled(), workers);
        workers.checkCancelled();
        return survey.estimate().gap();
    }

    private boolean passes(List<Outcome> own) {
        double excess = IntStream.range(0, own.size())
                .mapToDouble(k -> Math.max(0, own.get(k).cost() - optima.get(k).value()))
                .sum();
        double size = optima.stream().mapToDouble(one -> Math.abs(one.value())).sum();
        return own.stream().allMatch(Outcome::keepsConstraints) && excess < MARGIN * wanted * size;
    }

    private List<Outcome> measured(Policy policy, double[][] from) {
        return Rollouts.of(policy, workers)
                .measure(from, Math.max(Span.TOLERANCE, TOLERANCE * Math.min(wanted, Boundaries.TOLERANCE * 10)));
    }

    /** Solves from some more starts, and gives the policy's outcomes from those that have an optimum. */
    private List<Outcome> nextGroup(Policy policy) {
        List<Outcome> own = measured(policy, Arrays.copyOfRange(starts, tried, Math.min(starts.length, tried + GROUP)));
        List<TrajectoryOptimiser.Attempt> attempts = workers.map(
                own.size(), k -> task.optimum().rival(own.get(k), policy, workers::checkCancelled, workers));
        tried += own.size();
        List<Outcome> solved = new ArrayList<>();
        for (int k = 0; k < own.size(); k++) {
            OptimalTrajectory found = attempts.get(k).found();
            spent += attempts.get(k).seconds();
            if (found != null) {
                optima.add(found);
                solved.add(own.get(k));
            }
        }
        return solved;
    }
}
