package pilambda.internal.training;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;
import pilambda.internal.analysis.Termination;
import pilambda.internal.evaluation.Score;
import pilambda.internal.labels.Label;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.problem.Tube;
import pilambda.internal.survey.StateSampler;

/**
 * Solves for the optimal trajectories that the first network is fitted to. Policy iteration is Newton's method, so it needs a first
 * policy that is roughly right everywhere. LQR is none where there is a target, a singular arc, hard saturation or a swing-up.
 */
record Seeding(TrainingTask task, Workers workers) {
    /** Under limits, LQR is close enough only if its value predicts its costs to within this share of their spread. */
    private static final double CLOSE = 0.5;

    /** So many trajectories give several labels for each weight of a default network. */
    private static final int STARTS = 256;

    /** The optimiser stops sooner once it has done the work of so many seconds of a core. */
    private static final double SECONDS = 8;

    /** With fewer than half of the trajectories a first fit is seldom of use, so it then goes on for up to this long. */
    private static final double MOST_SECONDS = 4 * SECONDS;

    /** A start beside a trajectory is this many half-ranges off it where that ends, and this many more at a typical start. */
    private static final double NEAREST = 0.05;

    private static final double FURTHER = 0.2;

    /** Whether a run may begin from optimal trajectories. */
    boolean isAllowed() {
        return (task.uses(Mechanism.OPTIMAL_LABELS) || task.uses(Mechanism.NOISE_FREE_START))
                && task.warmStart() == null;
    }

    /**
     * Whether policy iteration can begin from LQR, given its score. It cannot if the optimum is bang-bang, or never ends. Without limits it converges
     * quickly from any policy that stabilises, however costly. Noise smooths the value as if there were none. The optimum without it has kinks, and is then the better start only if LQR is ruinous.
     */
    boolean isClose(Score lqr) {
        boolean ends =
                task.problem().hasNoise() || task.analysed().termination().kind() != Termination.Kind.NEVER;
        double tolerable = task.problem().hasNoise()
                ? Score.FAILURE * task.analysed().valueUnit()
                : hasLimits() ? CLOSE * lqr.size() : Double.POSITIVE_INFINITY;
        return ends && !task.analysed().structure().jumps() && lqr.stabilised() == 1 && lqr.valueError() < tolerable;
    }

    private boolean hasLimits() {
        return task.problem().hasConstraints() || task.problem().hasBound();
    }

    /**
     * Optimal trajectories merge as they go on, so those from typical starts alone would say nothing of how to get back to one. Every
     * other group therefore starts beside those that are known.
     */
    List<Extremal> extremals() {
        OptimalLabeller labeller = new OptimalLabeller(task, workers);
        Iterator<double[]> typical =
                List.of(new TrainingStarts(task, workers).forOptimiser(STARTS)).iterator();
        StateSampler sampler = task.analysed().sampler();
        SplittableRandom random = task.random("beside", 0);
        List<Extremal> found = new ArrayList<>();
        double spent = 0;
        for (int group = 0;
                group < STARTS / OptimalLabeller.GROUP
                        && spent < (2 * found.size() < STARTS && !task.problem().hasNoise() ? MOST_SECONDS : SECONDS);
                group++) {
            Supplier<double[]> draw = group % 2 == 0 || found.isEmpty()
                    ? typical::next
                    : () -> sampler.draw(() -> beside(found, random), random);
            OptimalLabeller.Solved solved = labeller.solve(
                    Stream.generate(draw).limit(OptimalLabeller.GROUP).toList(), null);
            solved.found().forEach(one -> one.ifPresent(found::add));
            spent += solved.seconds();
        }
        return found;
    }

    /** A point near a random label. Later labels are the more likely. */
    private double[] beside(List<Extremal> found, SplittableRandom random) {
        List<Label> labels = found.get(random.nextInt(found.size())).labels();
        double[] at = labels.get((int) (labels.size() * Math.sqrt(random.nextDouble())))
                .point();
        double[] half = task.analysed().units().state();
        double width =
                NEAREST + FURTHER * Math.min(1, task.analysed().termination().remoteness(at));
        Tube tube = task.problem().manoeuvre().tube();
        return Vectors.of(
                at.length,
                i -> i >= half.length
                        ? at[i]
                        : tube == null
                                ? at[i] + width * half[i] * random.nextGaussian()
                                : tube.moved(at[i], i, task.problem().funnel(at) * random.nextDouble(-1, 1)));
    }
}
