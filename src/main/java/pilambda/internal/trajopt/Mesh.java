package pilambda.internal.trajopt;

import java.util.Arrays;
import java.util.List;
import pilambda.internal.numerics.Vectors;

/**
 * The intervals that a trajectory is cut into. Within each, the control is linear in time, and it may jump from one to the next.
 *
 * @param held whether the control is constant within each instead, as with a {@code period}
 * @param implicit whether the steps are those of an implicit method, as a stiff plant needs
 */
record Mesh(List<Interval> intervals, boolean held, boolean implicit) {
    /**
     * It begins at {@code from + fromShare·T} and lasts {@code length + lengthShare·T}, where T is the duration if that is free.
     *
     * @param steps of the Runge-Kutta method that crosses it
     */
    record Interval(double from, double fromShare, double length, double lengthShare, int steps) {
        double start(double duration) {
            return from + fromShare * duration;
        }

        double span(double duration) {
            return length + lengthShare * duration;
        }

        /** The part between two shares of it. */
        Interval part(double low, double high, int count) {
            return new Interval(
                    from + low * length,
                    fromShare + low * lengthShare,
                    (high - low) * length,
                    (high - low) * lengthShare,
                    count);
        }
    }

    int size() {
        return intervals.size();
    }

    Interval get(int k) {
        return intervals.get(k);
    }

    /** The time of each node. */
    double[] times(double duration) {
        Interval last = get(size() - 1);
        return Vectors.of(
                size() + 1, k -> k < size() ? get(k).start(duration) : last.start(duration) + last.span(duration));
    }

    Mesh with(List<Interval> others) {
        return new Mesh(others, held, implicit);
    }

    /** The interval that holds a time, given the times of the nodes. Beyond the ends it is the first or the last. */
    static int intervalAt(double[] times, double time) {
        int found = Arrays.binarySearch(times, time);
        return Math.max(0, Math.min(times.length - 2, found >= 0 ? found : -found - 2));
    }
}
