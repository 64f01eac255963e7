package pilambda.internal.characteristics;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Labelled points.
 *
 * @param rows each the point, its λ, and its value
 * @param ends for each start, where its trajectory was after the head; empty if it had settled or failed by then
 * @param failed the number of trajectories that ran away or left the problem's domain
 */
public record Labels(List<double[]> rows, double[][] ends, int failed) {
    public int count() {
        return rows.size();
    }

    public double[] point(int k) {
        return Arrays.copyOf(rows.get(k), rows.get(k).length / 2);
    }

    public double[] gradient(int k) {
        return Arrays.copyOfRange(rows.get(k), rows.get(k).length / 2, rows.get(k).length - 1);
    }

    public double value(int k) {
        return rows.get(k)[rows.get(k).length - 1];
    }

    /** These labels, followed by some earlier rows. */
    public Labels with(List<double[]> earlier) {
        return new Labels(Stream.concat(rows.stream(), earlier.stream()).toList(), ends, failed);
    }
}
