package pilambda.internal.numerics;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Small operations on arrays, outside hot loops. */
public final class Vectors {
    private Vectors() {}

    public static double[] of(int size, IntToDoubleFunction component) {
        double[] values = new double[size];
        Arrays.setAll(values, component);
        return values;
    }

    public static double[] join(double[]... parts) {
        double[] joined =
                new double[Arrays.stream(parts).mapToInt(part -> part.length).sum()];
        int at = 0;
        for (double[] part : parts) {
            System.arraycopy(part, 0, joined, at, part.length);
            at += part.length;
        }
        return joined;
    }

    public static double[] moved(double[] values, int at, double by) {
        double[] copy = values.clone();
        copy[at] += by;
        return copy;
    }

    public static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < Math.min(a.length, b.length); i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    public static double norm(double[] values) {
        return Math.sqrt(dot(values, values));
    }

    public static boolean isFinite(double[] values) {
        for (double value : values) {
            if (!Double.isFinite(value)) {
                return false;
            }
        }
        return true;
    }

    /** The mean of the finite values, or NaN if there are none. */
    public static double mean(double[] values) {
        return Arrays.stream(values).filter(Double::isFinite).average().orElse(Double.NaN);
    }

    /** A quantile of the finite values, or NaN if there are none. */
    public static double quantile(double[] values, double share) {
        double[] sorted =
                Arrays.stream(values).filter(Double::isFinite).sorted().toArray();
        return sorted.length == 0 ? Double.NaN : sorted[(int) Math.round(share * (sorted.length - 1))];
    }

    public static double median(double[] values) {
        return quantile(values, 0.5);
    }

    /** The mean absolute deviation of the finite values from their median. */
    public static double spread(double[] values) {
        double median = median(values);
        return mean(of(values.length, k -> Math.abs(values[k] - median)));
    }

    public static double positiveOr(double value, double otherwise) {
        return value > 0 && Double.isFinite(value) ? value : otherwise;
    }

    /** The standard error of the {@link #mean}. It is NaN with fewer than two finite values. */
    public static double standardError(double[] values) {
        double[] finite = Arrays.stream(values).filter(Double::isFinite).toArray();
        double mean = mean(finite);
        return norm(of(finite.length, k -> finite[k] - mean)) / Math.sqrt(finite.length * (finite.length - 1.0));
    }
}
