package pilambda.internal.training;

import ai.djl.ndarray.NDArray;
import java.util.SplittableRandom;

/** Lowers a loss by moving a flat parameter vector. Its state lives on the block's device. */
interface Optimizer {
    /**
     * One fit's budget.
     *
     * @param batch rows a step; all of them if there are no more than that
     * @param anneal whether the rate falls to nothing over the steps, which removes the noise of small batches
     * @param check throws if the run should stop now
     */
    record Budget(int steps, int batch, double rate, boolean anneal, SplittableRandom random, Runnable check) {}

    /** Changes the weights in place, and returns the loss at about their final value. */
    double minimise(Loss loss, NDArray weights, Budget budget);

    /** All that carries over from one fit to the next. */
    double[] state();

    /** Takes back a {@link #state()}. An empty one starts afresh. */
    void restore(double[] state);
}
