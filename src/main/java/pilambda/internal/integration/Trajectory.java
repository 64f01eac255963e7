package pilambda.internal.integration;

import java.util.Arrays;
import java.util.function.Predicate;

/** A closed-loop path at the integrator's steps. Each node holds the point, the discounted total so far, and the time. */
public final class Trajectory {
    /** Why the integration stopped. */
    public enum End {
        /** It came within the radius of a goal. */
        SETTLED,
        /** It met {@code until}. */
        ARRIVED,
        /** It reached the horizon. */
        HORIZON,
        /** It was cut off, with more still to come. */
        CUT,
        /** It ran away, or reached a place where the problem is not defined. */
        FAILED,
        /** A strict integration could not meet its tolerance in a reasonable number of steps. */
        STALLED
    }

    private static final int FIRST_CAPACITY = 64;

    private final int size;
    private double[] nodes;
    private double[] rates;
    private int count;
    private End end = End.FAILED;

    Trajectory(int size) {
        this.size = size;
        nodes = new double[FIRST_CAPACITY * size];
        rates = new double[FIRST_CAPACITY * size];
    }

    void add(double[] node, double[] rate) {
        if ((count + 1) * size > nodes.length) {
            nodes = Arrays.copyOf(nodes, 2 * nodes.length);
            rates = Arrays.copyOf(rates, 2 * rates.length);
        }
        System.arraycopy(node, 0, nodes, count * size, size);
        System.arraycopy(rate, 0, rates, count * size, size);
        count++;
    }

    void finish(End reason) {
        end = reason;
    }

    /** Drops everything from the first point that fails the test, but never the first two nodes. */
    public void keepWhile(Predicate<double[]> test) {
        int kept = Math.min(2, count);
        while (kept < count && test.test(point(kept))) {
            kept++;
        }
        count = kept;
    }

    /**
     * Replaces the stored rates of the point by finite differences between neighbouring nodes. On a stiff problem, a
     * small error in a node gives a large error in the rate there, which would spoil the interpolation.
     */
    void differenceRates() {
        for (int k = 1; k < count; k++) {
            double before = time(k) - time(k - 1);
            double after = k + 1 < count ? time(k + 1) - time(k) : 0;
            for (int i = 0; i < size - 2 && before > 0; i++) {
                double left = (at(k, i) - at(k - 1, i)) / before;
                rates[k * size + i] = after > 0
                        ? (after * left + before * (at(k + 1, i) - at(k, i)) / after) / (before + after)
                        : left;
            }
        }
    }

    public End end() {
        return end;
    }

    /** The number of nodes, which is 0 if the problem is not defined at the start. */
    public int count() {
        return count;
    }

    public double at(int node, int component) {
        return nodes[node * size + component];
    }

    public double time(int node) {
        return at(node, size - 1);
    }

    public double total(int node) {
        return at(node, size - 2);
    }

    /** The rate at which the total grows at a node. */
    public double totalRate(int node) {
        return rates[node * size + size - 2];
    }

    public double[] point(int node) {
        return Arrays.copyOfRange(nodes, node * size, (node + 1) * size - 2);
    }

    public double duration() {
        return count == 0 ? 0 : time(count - 1);
    }

    /** The last point, or the given start if the trajectory has no nodes. */
    public double[] lastPoint(double[] start) {
        return count == 0 ? start : point(count - 1);
    }

    public double lastTotal() {
        return count == 0 ? 0 : total(count - 1);
    }

    /** The index k of the step that contains a time, which runs from node k to node k + 1. */
    public int interval(double time) {
        int low = 0;
        for (int high = count - 1; high - low > 1; ) {
            int middle = (low + high) >>> 1;
            if (time(middle) < time) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Fills in the leading components at any time, by cubic Hermite interpolation. */
    public void interpolate(double time, double[] into) {
        if (count == 1) {
            System.arraycopy(nodes, 0, into, 0, into.length);
            return;
        }
        int k = interval(time);
        double step = time(k + 1) - time(k);
        double s = (time - time(k)) / step;
        double rise = s * s * (3 - 2 * s);
        double first = step * s * (1 - s) * (1 - s);
        double second = step * s * s * (s - 1);
        for (int i = 0, at = k * size; i < into.length; i++, at++) {
            into[i] = nodes[at] + rise * (nodes[at + size] - nodes[at]) + first * rates[at] + second * rates[at + size];
        }
    }
}
