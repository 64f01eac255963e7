package pilambda.internal.fitting;

import java.util.SplittableRandom;

/**
 * How much work one fit does.
 *
 * @param batch the number of labels in each step. If there are no more labels than that, each step takes them all.
 * @param anneal whether the rate falls to nothing over the steps, which removes the noise of small batches
 * @param check throws if the run should stop now
 */
public record Budget(int steps, int batch, double rate, boolean anneal, SplittableRandom random, Runnable check) {}
