package pilambda.internal.integration;

import java.util.Arrays;
import java.util.stream.IntStream;
import pilambda.internal.numerics.Vectors;

/** A time-varying offset to the λ̂ that the control law sees, linear between its nodes and 0 after the last. */
public record CostateOffset(double[] times, double[][] offsets) {
    public static final CostateOffset NONE = new CostateOffset(new double[0], new double[0][]);

    /**
     * Returns λ̂ plus the offset at a time. The sum is written into the buffer. If there is no offset at that time, the
     * estimate's own array is returned instead.
     */
    public double[] applied(double time, double[] estimate, double[] buffer) {
        if (times.length < 2 || time > times[times.length - 1]) {
            return estimate;
        }
        int found = Arrays.binarySearch(times, time);
        int k = Math.max(0, Math.min(times.length - 2, found >= 0 ? found : -found - 2));
        double share = (time - times[k]) / (times[k + 1] - times[k]);
        for (int i = 0; i < buffer.length; i++) {
            buffer[i] = estimate[i] + offsets[k][i] + share * (offsets[k + 1][i] - offsets[k][i]);
        }
        return buffer;
    }

    /** The blend (1 − share)·this + share·other, with its nodes at the other offset's times. */
    public CostateOffset toward(CostateOffset other, double share) {
        return new CostateOffset(
                other.times,
                IntStream.range(0, other.times.length)
                        .mapToObj(k -> {
                            int size = other.offsets[k].length;
                            double[] own = applied(other.times[k], new double[size], new double[size]);
                            return Vectors.of(size, i -> own[i] + share * (other.offsets[k][i] - own[i]));
                        })
                        .toArray(double[][]::new));
    }
}
