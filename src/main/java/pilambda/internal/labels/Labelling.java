package pilambda.internal.labels;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.problem.Problem;
import pilambda.internal.value.Normalisation;

/**
 * How to turn trajectories into labels.
 *
 * @param damping the rate β at which the gradient label falls back on the current estimate: λ̇ gains β(λ − λ̂). It
 *     keeps labels finite near a cliff, and makes the step from one policy to the next a short one.
 * @param penalty the weight of the {@link Penalty}
 * @param head the length of the first stretch of time, in which labels are taken. The trajectory goes on beyond it, so
 *     that even the last label is integrated over a long enough future.
 * @param spacing the arc length between points, as a root mean square over the scaled coordinates
 * @param reach points further out than this multiple of the normalisation's scale are dropped
 * @param scaled whether the labels get a {@link LabelScaling}
 */
public record Labelling(
        Rule rule,
        double damping,
        double penalty,
        Span span,
        double head,
        double spacing,
        Normalisation normalisation,
        double reach,
        boolean scaled) {
    /** Keeps one long trajectory, such as a cycle, from filling the dataset. */
    private static final int MOST_POINTS = 200;

    /** A sample path gives at most about so many labels. More would share their noise. */
    private static final int PATH_POINTS = 40;

    /**
     * This share of them is spread evenly in time, since the value's error is the residual summed over time. The rest go evenly over the
     * steps, which are short where the value changes fast.
     */
    private static final double BY_TIME = 0.7;

    /** A trajectory that blows up is cut where a state passes this multiple of the scale of the network's inputs. */
    private static final double WAY_OUT = 2;

    /**
     * Labels lie closer together near a goal or a target. Their spacing is multiplied by min(1, r + CLOSEST), where r
     * is the root of the point's remoteness: 0 at the goal, and about 1 at a typical start. This constant keeps the
     * spacing from falling to 0.
     */
    private static final double CLOSEST = 0.2;

    /**
     * Cuts a failed trajectory off at {@link #WAY_OUT}. The cost of the blow-up itself is huge and tells the fit
     * nothing, but the part that leaves the ranges shows in which direction the control should push.
     */
    void trim(Problem problem, Trajectory trajectory) {
        if (trajectory.end() == Trajectory.End.FAILED) {
            trajectory.keepWhile(point -> normalisation.extent(problem, point) < WAY_OUT);
        }
    }

    boolean keeps(Problem problem, Label label) {
        return label.isFinite() && normalisation.extent(problem, label.point()) <= reach;
    }

    /** The indices of the nodes in the head of a sample path that get labels. */
    int[] nodes(Trajectory path) {
        int count = isUseless(path)
                ? 0
                : (int) IntStream.range(0, path.count())
                        .filter(k -> path.time(k) <= until(path))
                        .count();
        IntToDoubleFunction passed = k -> Math.rint(Math.min(count, PATH_POINTS)
                * (BY_TIME * path.time(k) / path.time(count - 1) + (1 - BY_TIME) * k / (count - 1)));
        return IntStream.range(0, count)
                .filter(k -> k == 0 || passed.applyAsDouble(k) > passed.applyAsDouble(k - 1))
                .toArray();
    }

    private double until(Trajectory trajectory) {
        return Math.min(
                head, trajectory.end() == Trajectory.End.FAILED ? trajectory.duration() / 2 : trajectory.duration());
    }

    /**
     * Whether a trajectory gives no labels: it is empty, it starts inside the target, or it failed and there is no
     * damping. The cost after a failure is unknown. Only damping makes a gradient label forget the far future, so that
     * one from well before the failure can be trusted.
     */
    private boolean isUseless(Trajectory trajectory) {
        boolean inTarget = trajectory.end() == Trajectory.End.ARRIVED && trajectory.count() == 1;
        return trajectory.count() == 0 || inTarget || (trajectory.end() == Trajectory.End.FAILED && damping == 0);
    }

    /**
     * The times at which to take labels. The first is 0, and the others follow along the head at intervals of arc
     * length, as set by {@code spacing} and {@link #CLOSEST}.
     *
     * @param phase a random number from 0 to 1. The first arc is (phase + ½)·spacing long, so that the labels of
     *     different trajectories do not line up.
     */
    double[] times(AnalysedProblem analysed, Trajectory trajectory, double phase) {
        if (isUseless(trajectory)) {
            return new double[0];
        }
        double until = until(trajectory);
        double[] scale = normalisation.scale();
        double[] times = new double[MOST_POINTS];
        int count = 1;
        double ahead = spacing * (phase + 0.5);
        for (int k = 1; k < trajectory.count() && trajectory.time(k - 1) < until; k++) {
            double squares = 0;
            for (int i = 0; i < scale.length; i++) {
                squares += Math.pow((trajectory.at(k, i) - trajectory.at(k - 1, i)) / scale[i], 2);
            }
            double nearness = Math.sqrt(analysed.termination().remoteness(trajectory.point(k))) + CLOSEST;
            double length = Math.sqrt(squares / scale.length) / Math.min(1, nearness);
            for (; ahead < length && count < MOST_POINTS; ahead += spacing) {
                times[count] = trajectory.time(k - 1) + (trajectory.time(k) - trajectory.time(k - 1)) * ahead / length;
                count += times[count] <= until ? 1 : 0;
            }
            ahead -= length;
        }
        return Arrays.copyOf(times, count);
    }
}
