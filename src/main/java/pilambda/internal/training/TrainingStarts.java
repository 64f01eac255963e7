package pilambda.internal.training;

import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.config.Settings;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.NamedStart;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.StateSampler;
import pilambda.internal.value.Normalisation;

/**
 * Chooses where an iteration's characteristics start. Adaptive sampling mixes three kinds: typical starts, those where
 * the HJB residual is large, and places that earlier
 * trajectories reached, so that the network also knows where the closed loop goes in the long run.
 */
record TrainingStarts(TrainingTask task, Workers workers) {
    /**
     * Up to this share of the starts go on from where earlier trajectories ended, so that the network also learns where
     * the closed loop goes in the long run.
     */
    private static final double CONTINUED = 0.3;

    /** This share of the starts is chosen for a large HJB residual, which shows where the network is wrong. */
    private static final double FOCUSED = 0.3;

    /** The chance that a continued trajectory is dropped, so that none stays in one place for the whole run. */
    private static final double RENEWED = 0.1;

    /**
     * A trajectory is continued only if it ended within this share of {@link LabellingSchedule#REACH}. That leaves it
     * room to move before its labels are dropped.
     */
    private static final double INNER_REACH = 0.75;

    /** A focused start is the worst of this many, which leans toward large residuals without chasing the very largest. */
    private static final int CANDIDATES = 4;

    /**
     * With a fixed horizon, this share of the starts begins after time 0. Such a start begins at √u times the horizon,
     * with u uniform on (0, 1), so most are near the end, where the value changes fastest.
     */
    private static final double LATE = 0.5;

    /**
     * The same share when the terminal cost is steep. Late starts are then far from any trajectory that the controller
     * will take, so less of the network is spent on them.
     */
    private static final double LATE_IF_STEEP = 0.15;

    /**
     * Under noise a fit is right only well inside the region that has labels. That matters where the law needs second derivatives, and for collocation, which
     * has no boundary condition at the edge. So the starts then spread this many times as wide. A range with no negative values is stretched upward only, so that the state stays positive.
     */
    private static final double STRETCH = 1.4;

    /** The chance that a start is kept even if it breaks a constraint. A few such starts teach the network the way back. */
    private static final double FORBIDDEN = 0.15;

    /** This share of the starts is scattered about the problem's own {@code start}, which is often in a corner of the ranges. */
    private static final double OWN = 0.15;

    /** Their standard deviation in half-ranges. It is about the finest detail that a network resolves. */
    private static final double SCATTER = 0.03;

    /** Further typical starts for the same iteration. */
    double[][] more(int count, int iteration) {
        SplittableRandom random = task.random(
                "more starts", task.settings().labels().sampling() == Settings.Sampling.FIXED ? 0 : iteration);
        StateSampler sampler = task.analysed().sampler();
        return Stream.generate(() -> fresh(random, late(), sampler))
                .limit(count)
                .toArray(double[][]::new);
    }

    /** Draws typical starts, for any thread. */
    Function<SplittableRandom, double[]> typical() {
        ThreadLocal<StateSampler> samplers = ThreadLocal.withInitial(task.analysed()::sampler);
        return random -> fresh(random, late(), samplers.get());
    }

    private double late() {
        return task.uses(Mechanism.EARLY_STARTS) ? LATE_IF_STEEP : LATE;
    }

    double[][] draw(int count, int iteration, Policy policy, Normalisation normalisation, double[][] ends) {
        double late = late();
        Settings.Sampling kind = task.settings().labels().sampling();
        SplittableRandom random = task.random("starts", kind == Settings.Sampling.FIXED ? 0 : iteration);
        StateSampler sampler = task.analysed().sampler();
        double[][] starts =
                Stream.generate(() -> fresh(random, late, sampler)).limit(count).toArray(double[][]::new);
        if (iteration == 1) {
            return starts;
        }
        Problem problem = task.problem();
        double continued = task.uses(Mechanism.CONTINUED_STARTS) ? CONTINUED * count : 0;
        for (int k = 0; k < Math.min(ends.length, continued); k++) {
            if (ends[k].length > 0
                    && normalisation.extent(problem, ends[k]) < LabellingSchedule.REACH * INNER_REACH
                    && random.nextDouble() > RENEWED) {
                starts[k] = ends[k];
            }
        }
        int focused = task.uses(Mechanism.RESIDUAL_STARTS) ? (int) (FOCUSED * count) : 0;
        double[][] candidates = Stream.generate(() -> fresh(random, late, sampler))
                .limit((long) CANDIDATES * focused)
                .toArray(double[][]::new);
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

    private double[] fresh(SplittableRandom random, double late, StateSampler sampler) {
        double[] start = typical(random, late);
        return sampler.isAdmissible(start) || (task.uses(Mechanism.FORBIDDEN_STARTS) && random.nextDouble() < FORBIDDEN)
                ? start
                : sampler.draw(() -> typical(random, late), random);
    }

    private double[] typical(SplittableRandom random, double late) {
        Problem problem = task.problem();
        double[] start = task.settings().labels().sampling() == Settings.Sampling.ADAPTIVE
                ? problem.drawNear(random)
                : problem.drawStart(random);
        if (problem.manoeuvre().tube() == null && task.uses(Mechanism.OWN_START) && random.nextDouble() < OWN) {
            double[] own = NamedStart.usual(problem);
            return Vectors.of(
                    own.length,
                    i -> own[i]
                            + (i < problem.dimension()
                                    ? SCATTER * problem.states().get(i).half() * random.nextGaussian()
                                    : 0));
        }
        for (int i : stretched()) {
            Axis axis = problem.states().get(i);
            double fixed = axis.low() >= 0 ? axis.low() : axis.middle();
            start[i] = fixed + STRETCH * (start[i] - fixed);
        }
        return problem.atShareOfTime(start, () -> random.nextDouble() < late ? Math.sqrt(random.nextDouble()) : 0);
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
