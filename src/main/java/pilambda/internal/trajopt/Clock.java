package pilambda.internal.trajopt;

import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.PointLayout;

/**
 * The parameters of a {@link Formulation}'s functions: where in time they are evaluated, the inputs, and how much kinks are rounded.
 * With the duration T as an unknown, the time is {@code time + timeShare·T}, and a step lasts {@code step + stepShare·T}.
 * It serves one thread at a time.
 */
final class Clock {
    static final int TIME = 0;
    static final int TIME_SHARE = 1;
    static final int STEP = 2;
    static final int STEP_SHARE = 3;

    /** The time of the start, from which costs are discounted. */
    static final int ORIGIN = 4;

    static final int ROUNDING = 5;

    /** By how many spreads the constraints are tightened. */
    static final int CLEARANCE = 6;

    static final int INPUTS = 7;

    private final double[] values;

    Clock(PointLayout layout, double[] start) {
        values = Vectors.join(new double[INPUTS], layout.inputs(start));
        values[ORIGIN] = layout.time(start);
    }

    /** The parameters at a share of the way through an interval. The array is reused. */
    double[] at(Mesh.Interval interval, double share) {
        values[TIME] = interval.from() + share * interval.length();
        values[TIME_SHARE] = interval.fromShare() + share * interval.lengthShare();
        values[STEP] = interval.length() / interval.steps();
        values[STEP_SHARE] = interval.lengthShare() / interval.steps();
        return values;
    }

    void round(double share) {
        values[ROUNDING] = share;
    }

    void keepClear(double share) {
        values[CLEARANCE] = share;
    }
}
