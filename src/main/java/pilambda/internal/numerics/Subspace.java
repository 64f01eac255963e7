package pilambda.internal.numerics;

import java.util.ArrayList;
import java.util.List;

/** The span of the vectors added so far, with an orthonormal basis by Gram and Schmidt. */
public final class Subspace {
    /** A vector of which less than this share is new lies in the span, but for rounding or the error of a difference. */
    private static final double NEW = 1e-7;

    private final int size;
    private final List<double[]> basis = new ArrayList<>();

    public Subspace(int size) {
        this.size = size;
    }

    public static Subspace of(int size, List<double[]> vectors) {
        Subspace span = new Subspace(size);
        vectors.forEach(span::add);
        return span;
    }

    public List<double[]> basis() {
        return basis;
    }

    public boolean isWhole() {
        return basis.size() == size;
    }

    /** Adds a vector, unless it is in the span already or is not finite. */
    public void add(double[] vector) {
        add(vector, NEW * Vectors.norm(vector));
    }

    /** Adds a vector if it is further than this from the span. */
    public void add(double[] vector, double least) {
        double[] rest = remainder(remainder(vector));
        double length = Vectors.norm(rest);
        if (length > least && Double.isFinite(length) && !isWhole()) {
            basis.add(Vectors.of(size, i -> rest[i] / length));
        }
    }

    /** What is left of a vector once its part in the span is taken away. */
    public double[] remainder(double[] vector) {
        double[] rest = vector.clone();
        for (double[] unit : basis) {
            double along = Vectors.dot(unit, rest);
            for (int i = 0; i < size; i++) {
                rest[i] -= along * unit[i];
            }
        }
        return rest;
    }

    /** An orthonormal basis of all that is orthogonal to the span. */
    public List<double[]> complement() {
        Subspace whole = of(size, basis);
        // While a dimension is missing, some axis is at least 1/√size away from the span.
        for (int i = 0; i < size && !whole.isWhole(); i++) {
            whole.add(Vectors.moved(new double[size], i, 1), 0.5 / Math.sqrt(size));
        }
        return whole.basis.subList(basis.size(), whole.basis.size());
    }
}
