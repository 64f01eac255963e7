package pilambda.internal.controller;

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
    }
}
