package pilambda.internal.fitting;

/**
 * Labels as a table for the loss, with the ansatz and the weights folded in. With y the block's output at z, a row
 * [z, a, b, c, e, f] gives the value error a·y + b and the gradient error (c·∇y + y·e + f)·M.
 *
 * @param metric M, row by row
 */
record LabelTable(double[] table, int count, int size, double[] metric) {
    int width() {
        return 3 * size + 3;
    }
}
