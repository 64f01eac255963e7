package pilambda.internal.policy;

import java.util.Arrays;
import pilambda.internal.problem.PointLayout;

/**
 * Inputs that change in steps as a simulation goes on, such as a set point.
 *
 * @param times when the inputs change, in rising order, counted from the start
 * @param inputs row k holds the values of all inputs from {@code times[k]} on
 */
public record InputSchedule(double[] times, double[][] inputs) {
    public static final InputSchedule NONE = new InputSchedule(new double[0], new double[0][]);

    /** The time of the last change, or 0. */
    public double end() {
        return times.length == 0 ? 0 : times[times.length - 1];
    }

    /** A point with the inputs that hold at a time. Before the first change they are the start's. */
    public double[] applied(PointLayout layout, double[] point, double[] start, double time) {
        int found = Arrays.binarySearch(times, time);
        int latest = found >= 0 ? found : -found - 2;
        return layout.withInputs(point, latest < 0 ? layout.inputs(start) : inputs[latest]);
    }
}
