package pilambda.internal.labels;

import java.util.Arrays;
import pilambda.internal.numerics.Vectors;

/** What the network is fitted to at one point: a policy's value Φ there, and its gradient λ. */
public record Label(double[] point, double[] gradient, double value) {
    /** How many numbers {@link #toArray} gives, for points of this size. */
    public static int width(int pointSize) {
        return 2 * pointSize + 1;
    }

    /** The label that {@link #toArray} packed. */
    public static Label of(double[] numbers) {
        int size = numbers.length / 2;
        return new Label(Arrays.copyOf(numbers, size), Arrays.copyOfRange(numbers, size, 2 * size), numbers[2 * size]);
    }

    /** The point, the gradient and the value in a row, as a checkpoint holds them. */
    public double[] toArray() {
        return Vectors.join(point, gradient, new double[] {value});
    }

    boolean isFinite() {
        return Vectors.isFinite(point) && Vectors.isFinite(gradient) && Double.isFinite(value);
    }

    Label withValue(double other) {
        return new Label(point, gradient, other);
    }
}
