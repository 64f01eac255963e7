package pilambda.internal.characteristics;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import pilambda.internal.numerics.OdeStepper;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Plant;

/**
 * Carries the labels backward along a trajectory. Its y is λ − λ̂, then Φ − Φ̂, then the time since the end. As these
 * are corrections to the estimate, they start at 0 unless the trajectory met a target, and their error shrinks as the estimate improves.
 */
final class CostateStepper extends OdeStepper {
    /** A step is at most this multiple of the forward steps around it, unless that is under the given share of the time scale. */
    private static final double FORWARD_STEPS = 1.5;

    private static final double SHORTEST_LIMIT = 1e-3;

    private final Plant plant;
    private final Trajectory trajectory;
    private final double[] times;
    private final Deque<double[]> rows = new ArrayDeque<>();
    private final Deque<double[]> corrections = new ArrayDeque<>();
    private int next;

    /** The point, Φ̂ and λ̂ at the last probe, which the caller fills in. */
    final double[] point;

    final double[] estimate;
    double value;

    /** @param times when to take a label, in rising order
     * @param last the corrections at the end */
    CostateStepper(Plant plant, Trajectory trajectory, double[] times, double[] last, double tolerance) {
        super(Arrays.copyOf(last, plant.problem().pointSize() + 2), Span.lenient(plant, tolerance));
        this.plant = plant;
        this.trajectory = trajectory;
        this.times = times;
        next = times.length - 1;
        point = new double[y.length - 2];
        estimate = new double[y.length - 2];
    }

    boolean hasArrived() {
        return trajectory.end() == Trajectory.End.ARRIVED;
    }

    boolean hasFailed() {
        return status() != Status.DONE;
    }

    double probeTime() {
        return trajectory.duration() - probe[y.length - 1];
    }

    void locateProbe() {
        trajectory.interpolate(probeTime(), point);
    }

    @Override
    protected double unit(int i) {
        double size = plant.valueUnit();
        List<Axis> inputs = plant.problem().layout().inputs();
        return i < plant.problem().dimension()
                ? size / plant.units().state()[i]
                : i < plant.problem().dimension() + inputs.size()
                        ? size / inputs.get(i - plant.problem().dimension()).half()
                        : i < point.length
                                ? plant.units().cost()
                                : i == point.length ? size : plant.analysis().time();
    }

    @Override
    protected double norm(double[] change) {
        double most = 0;
        double size = 0;
        for (int i = 0; i < plant.problem().dimension(); i++) {
            most = Math.max(most, Math.abs(change[i]) / unit(i));
            size = Math.max(size, (Math.abs(estimate[i]) + Math.abs(y[i])) / unit(i));
        }
        return Math.max(most, Math.abs(change[point.length]) / unit(point.length))
                / (size + SMALLEST_SIZE / plant.problem().dimension());
    }

    @Override
    protected double visit() {
        double now = trajectory.duration() - elapsed();
        for (; next >= 0 && now - times[next] <= INSTANT * plant.analysis().time(); next--) {
            double[] row = Arrays.copyOf(point, 2 * point.length + 1);
            for (int i = 0; i < point.length; i++) {
                row[point.length + i] = estimate[i] + y[i];
            }
            row[2 * point.length] = value + y[point.length];
            rows.addFirst(row);
            corrections.addFirst(Arrays.copyOf(y, point.length));
        }
        if (next < 0) {
            return 0;
        }
        // The forward steps are short where the control switches, and a long step here could jump over the place.
        int k = trajectory.interval(now - INSTANT * plant.analysis().time());
        double local = trajectory.time(k + 1) - trajectory.time(Math.max(0, k - 1));
        return Math.min(
                now - times[next],
                Math.max(
                        FORWARD_STEPS * local, SHORTEST_LIMIT * plant.analysis().time()));
    }

    /** The labels, earliest first: each the point, λ and Φ. */
    Collection<double[]> rows() {
        return rows;
    }

    /** λ − λ̂ at each label, earliest first. */
    double[][] corrections() {
        return corrections.toArray(double[][]::new);
    }
}
