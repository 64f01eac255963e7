package pilambda.internal.value;

import java.util.Arrays;

/** A value and its derivatives on batches of points. Thread-safe; each thread works through its own evaluator. */
public interface ValueFunction {
    Evaluator evaluator();

    /** How many points to evaluate together for good speed. */
    int batchSize();

    /** Each array has a row for each point, and only the first {@code count} rows are used. */
    interface Evaluator {
        void evaluate(int count, double[][] points, double[] values, double[][] gradients);

        /** The Hessian at each point times that point's direction. */
        void curvature(int count, double[][] points, double[][] directions, double[][] products);

        /**
         * Evaluates each point, asks {@code aim} for a direction given the value and gradient there, and returns the
         * Hessian times that direction.
         */
        default void expand(int count, double[][] points, Aim aim, double[][] products) {
            double[] values = new double[count];
            double[][] gradients = new double[count][products[0].length];
            evaluate(count, points, values, gradients);
            double[][] directions = new double[count][];
            Arrays.setAll(directions, k -> aim.direction(k, values[k], gradients[k]));
            curvature(count, points, directions, products);
        }
    }

    /** Chooses the direction at the k-th point. It must not keep the gradient's array, which may be overwritten. */
    @FunctionalInterface
    interface Aim {
        double[] direction(int k, double value, double[] gradient);
    }
}
