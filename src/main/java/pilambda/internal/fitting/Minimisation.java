package pilambda.internal.fitting;

/** A way to lower the loss. Its state lives on the block's device. */
interface Minimisation {
    /** Moves the trainer's weights, and returns the loss at about their final value. */
    double minimise(ValueTrainer trainer, LabelDataset data, Budget budget);

    /** All that carries over from one fit to the next. */
    default double[] state() {
        return new double[0];
    }

    /** Takes back a {@link #state()}. An empty one starts afresh. */
    default void restore(double[] state) {}
}
