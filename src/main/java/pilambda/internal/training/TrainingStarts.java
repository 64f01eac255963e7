package pilambda.internal.training;

import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.Homogeneity;
import pilambda.internal.config.Settings;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.StateSampler;

/**
 * Chooses where an iteration's characteristics start. Adaptive sampling adds some where the HJB residual is large to the
 * typical ones.
 */
final class TrainingStarts {
    /** This share of the starts is chosen for a large HJB residual, which shows where the network is wrong. */
    private static final double FOCUSED = 0.3;

    /** A focused start is the worst of this many, which leans toward large residuals without chasing the very largest. */
    private static final int CANDIDATES = 4;

    /**
     * With a fixed horizon, this share of the starts begins after time 0. Such a start begins at √u times the horizon,
     * with u uniform on (0, 1), so most are near the end, where the value changes fastest.
     */
    private static final double LATE = 0.5;

    /**
     * Under noise a fit is right only well inside the region that has labels. That matters where the law needs second derivatives, and for collocation, which
     * has no boundary condition at the edge. So the starts then spread this many times as wide. A range with no negative values is stretched upward only, so that the state stays positive.
     */
    private static final double STRETCH = 1.4;

    /**
     * If the value grows without bound as a state falls to 0, the few paths that noise takes there hold much of the
     * cost. Without labels there, a fit drifts toward solutions of the HJB equation that grow faster still, and whose
     * law is ruinous. So in this share of the starts, that state is multiplied by a uniform number from (0, 1).
     */
    private static final double DEEPENED = 0.5;

    private final TrainingTask task;
    private final Workers workers;
    private final @Nullable Homogeneity deepened;

    TrainingStarts(TrainingTask task, Workers workers) {
        this.task = task;
        this.workers = workers;
        deepened = task.problem().hasNoise() && task.uses(Mechanism.HOMOGENEOUS_PRIOR)
                ? Homogeneity.of(task.analysed().survey())
                : null;
    }

    /** Typical starts for the first optimal trajectories. */
    double[][] forOptimiser(int count) {
        return fresh(count, task.random("more starts", 0));
    }

    /** Draws typical starts, for any thread. */
    Function<SplittableRandom, double[]> typical() {
        ThreadLocal<StateSampler> samplers = ThreadLocal.withInitial(task.analysed()::sampler);
        return random -> fresh(random, samplers.get());
    }

    double[][] draw(int count, int iteration, Policy policy) {
        Settings.Sampling kind = task.settings().labels().sampling();
        SplittableRandom random = task.random("starts", kind == Settings.Sampling.FIXED ? 0 : iteration);
        double[][] starts = fresh(count, random);
        int focused = iteration > 1 && task.uses(Mechanism.RESIDUAL_STARTS) ? (int) (FOCUSED * count) : 0;
        double[][] candidates = fresh(CANDIDATES * focused, random);
        List<Snapshot> seen = Snapshot.of(policy, candidates, workers);
        for (int k = 0; k < focused; k++) {
            int worst = IntStream.range(k * CANDIDATES, (k + 1) * CANDIDATES)
                    .boxed()
                    .max(Comparator.comparingDouble(at -> error(seen.get(at))))
                    .orElseThrow();
            starts[count - 1 - k] = candidates[worst];
        }
        return starts;
    }

    private double error(Snapshot at) {
        double error = Math.abs(at.residual(task.problem().discount()))
                / (Math.abs(at.cost()) + task.analysed().units().cost());
        return Double.isNaN(error) ? 0 : error;
    }

    private double[][] fresh(int count, SplittableRandom random) {
        StateSampler sampler = task.analysed().sampler();
        return Stream.generate(() -> fresh(random, sampler)).limit(count).toArray(double[][]::new);
    }

    private double[] fresh(SplittableRandom random, StateSampler sampler) {
        return sampler.draw(() -> typical(random), random);
    }

    private double[] typical(SplittableRandom random) {
        Problem problem = task.problem();
        double[] start = task.settings().labels().sampling() == Settings.Sampling.ADAPTIVE
                ? problem.drawNear(random)
                : problem.drawStart(random);
        for (int i : stretched()) {
            Axis axis = problem.states().get(i);
            double fixed = axis.low() >= 0 ? axis.low() : axis.middle();
            start[i] = fixed + STRETCH * (start[i] - fixed);
        }
        if (deepened != null) {
            start[deepened.state()] *= Math.min(1, random.nextDouble() / DEEPENED);
        }
        return problem.atShareOfTime(start, () -> random.nextDouble() < LATE ? Math.sqrt(random.nextDouble()) : 0);
    }

    private int[] stretched() {
        Problem problem = task.problem();
        return !task.uses(Mechanism.WIDE_STARTS)
                ? new int[0]
                : task.uses(Mechanism.COLLOCATION)
                        ? IntStream.range(0, problem.dimension()).toArray()
                        : problem.noise().controlled();
    }
}
