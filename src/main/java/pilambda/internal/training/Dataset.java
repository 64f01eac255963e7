package pilambda.internal.training;

/**
 * Labels as a table for the loss, with the ansatz and the weights folded in. With y the block's output at z, a row
 * [z, a, b, c, e, f] gives the value error a·y − b and the gradient error (c·∇y + y·e − f)·M.
 *
 * @param metric M, row by row
 * @param knee the error beyond which the loss grows linearly; infinite for squares throughout
 */
record Dataset(double[] table, int count, int size, double[] metric, double knee) {
    int width() {
        return 3 * size + 3;
    }
}
