package pilambda.internal.labels;

import java.util.Arrays;
import java.util.stream.IntStream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.problem.Problem;
import pilambda.internal.value.Normalisation;

/**
 * How to turn trajectories into labels.
 *
 * @param damping the rate β at which the gradient label falls back on the current estimate: λ̇ gains β(λ − λ̂). It keeps
 *     labels finite near a cliff, and makes the step from one policy to the next a short one.
 * @param penalty the weights of the {@link Penalty}
 * @param head points are taken from this first stretch of time, which leaves each a tail to look ahead along
 * @param spacing the arc length between points, as a root mean square over the scaled coordinates
 * @param widening the factor by which each arc is longer than the one before
 * @param reach points further out than this multiple of the normalisation's scale are dropped
 * @param scaled whether the labels get a {@link LabelScaling}
 */
public record Labelling(
        Rule rule,
        double damping,
        Penalty.Weights penalty,
        Span span,
        double head,
        double spacing,
        double widening,
        Normalisation normalisation,
        double reach,
        boolean scaled) {
    /** Keeps one long trajectory, such as a cycle, from filling the dataset. */
    private static final int MOST_POINTS = 200;

    /** A trajectory that blows up is cut where it passes this multiple of the network's scale. */
    private static final double WAY_OUT = 2;

    /** Near a goal, arcs are measured against the distance from it, down to this share of a typical one. */
    private static final double CLOSEST = 0.2;

    /** The cost of a blow-up is huge and says nothing. Its way out of the ranges shows which way to push, and only that is kept. */
    void trim(Problem problem, Trajectory trajectory) {
        if (trajectory.end() == Trajectory.End.FAILED) {
            trajectory.keepWhile(point -> normalisation.extent(problem, point) < WAY_OUT);
        }
    }

    boolean keeps(Problem problem, Label label) {
        return label.isFinite() && normalisation.extent(problem, label.point()) <= reach;
    }

    /** The point at the end of the head, from which a later trajectory may go on; empty if there is none. */
    double[] end(Trajectory trajectory, int size) {
        double[] end =
                new double[trajectory.end() == Trajectory.End.FAILED || trajectory.duration() <= head ? 0 : size];
        if (end.length > 0) {
            trajectory.interpolate(head, end);
        }
        return end;
    }

    /** The nodes of a sample path's head, or evenly chosen ones if it has too many. Noise has spaced them already. */
    int[] nodes(Trajectory path) {
        int count = (int) IntStream.range(0, path.count())
                .filter(k -> path.time(k) <= until(path))
                .count();
        int stride = 1 + count / MOST_POINTS;
        return IntStream.range(0, isUseless(path) ? 0 : count)
                .filter(k -> k % stride == 0)
                .toArray();
    }

    private double until(Trajectory trajectory) {
        return Math.min(
                head, trajectory.end() == Trajectory.End.FAILED ? trajectory.duration() / 2 : trajectory.duration());
    }

    /** What follows a failure is unknown, so only damped labels, well before it, can be trusted. */
    private boolean isUseless(Trajectory trajectory) {
        boolean inTarget = trajectory.end() == Trajectory.End.ARRIVED && trajectory.count() == 1;
        return trajectory.count() == 0 || inTarget || (trajectory.end() == Trajectory.End.FAILED && damping == 0);
    }

    /** Times that cut the head into equal arcs. The first is 0, and the others are shifted by a phase in (0, 1]. */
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
            for (; ahead < length && count < MOST_POINTS; ahead += spacing * Math.pow(widening, count)) {
                times[count] = trajectory.time(k - 1) + (trajectory.time(k) - trajectory.time(k - 1)) * ahead / length;
                count += times[count] <= until ? 1 : 0;
            }
            ahead -= length;
        }
        return Arrays.copyOf(times, count);
    }
}
