package pilambda.internal.labels;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.numerics.OdeStepper;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;

/**
 * Carries the labels backward along a trajectory. The vector y that it integrates holds λ − λ̂, then Φ − Φ̂, then the
 * time counted back from the end. As these are corrections to the network's estimate, they start at 0 unless the
 * trajectory reached a target, and their integration error shrinks as the estimate improves.
 */
public final class CostateStepper extends OdeStepper {
    /**
     * A backward step is at most this multiple of the combined length of the forward step at the same place and the one
     * before it. Forward steps are short where the control switches, and a long backward step could jump over that
     * place.
     */
    private static final double FORWARD_STEPS = 1.5;

    /**
     * That limit is never below this share of the {@link pilambda.internal.analysis.TimeScales#time time scale}, so
     * that tiny forward steps do not make the backward pass crawl.
     */
    private static final double SHORTEST_LIMIT = 1e-3;

    private final AnalysedProblem analysed;
    private final Trajectory trajectory;
    private final double[] times;
    private final Deque<Label> labels = new ArrayDeque<>();
    private final Deque<double[]> corrections = new ArrayDeque<>();
    private int next;

    /** The point, Φ̂ and λ̂ at the last probe, which the caller fills in. */
    final double[] point;

    final double[] estimate;
    double value;

    /** @param times when to take a label, in rising order
     * @param last the corrections at the end */
    public CostateStepper(
            AnalysedProblem analysed, Trajectory trajectory, double[] times, double[] last, double tolerance) {
        super(Arrays.copyOf(last, analysed.problem().pointSize() + 2), Span.lenient(analysed, tolerance));
        this.analysed = analysed;
        this.trajectory = trajectory;
        this.times = times;
        next = times.length - 1;
        point = new double[y.length - 2];
        estimate = new double[y.length - 2];
    }

    public boolean hasFailed() {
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
        double size = analysed.valueUnit();
        List<Axis> inputs = analysed.problem().layout().inputs();
        return i < analysed.problem().dimension()
                ? size / analysed.units().state()[i]
                : i < analysed.problem().dimension() + inputs.size()
                        ? size / inputs.get(i - analysed.problem().dimension()).half()
                        : i < point.length
                                ? analysed.units().cost()
                                : i == point.length ? size : analysed.times().time();
    }

    @Override
    protected double norm(double[] change) {
        double most = 0;
        double size = 0;
        for (int i = 0; i < analysed.problem().dimension(); i++) {
            most = Math.max(most, Math.abs(change[i]) / unit(i));
            size = Math.max(size, (Math.abs(estimate[i]) + Math.abs(y[i])) / unit(i));
        }
        return Math.max(most, Math.abs(change[point.length]) / unit(point.length))
                / (size + SMALLEST_SIZE / analysed.problem().dimension());
    }

    @Override
    protected double visit() {
        double now = trajectory.duration() - elapsed();
        for (; next >= 0 && now - times[next] <= INSTANT * analysed.times().time(); next--) {
            labels.addFirst(new Label(
                    point.clone(), Vectors.of(point.length, i -> estimate[i] + y[i]), value + y[point.length]));
            corrections.addFirst(Arrays.copyOf(y, point.length));
        }
        if (next < 0) {
            return 0;
        }
        // The forward steps are short where the control switches, and a long step here could jump over the place.
        int k = trajectory.interval(now - INSTANT * analysed.times().time());
        double local = trajectory.time(k + 1) - trajectory.time(Math.max(0, k - 1));
        return Math.min(
                now - times[next],
                Math.max(
                        FORWARD_STEPS * local, SHORTEST_LIMIT * analysed.times().time()));
    }

    /** The labels, earliest first. */
    Collection<Label> labels() {
        return labels;
    }

    /** λ − λ̂ at each label, earliest first. */
    public double[][] corrections() {
        return corrections.toArray(double[][]::new);
    }
}
