package pilambda.internal.formula;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A constant matrix that is mostly zeros, times a vector.  */
final class SparseProduct implements External {
    /** An entry that is looked up costs about as much as this many that are taken in vector instructions. */
    private static final int LOOKUP_COST = 8;

    private final int[] rows;
    private final int[] columns;
    private final double[] entries;

    SparseProduct(Expr matrix, boolean transposed) {
        int width = matrix.columns();
        int[] places = places(matrix).toArray();
        rows = Arrays.stream(places)
                .map(k -> transposed ? k % width : k / width)
                .toArray();
        columns = Arrays.stream(places)
                .map(k -> transposed ? k / width : k % width)
                .toArray();
        entries = Arrays.stream(places).mapToDouble(matrix::at).toArray();
    }

    static boolean suits(Expr matrix) {
        return LOOKUP_COST * places(matrix).count() < matrix.size();
    }

    private static IntStream places(Expr matrix) {
        return IntStream.range(0, matrix.size()).filter(k -> matrix.at(k) != 0);
    }

    @Override
    public void apply(double[][] arguments, double[] result) {
        double[] x = arguments[0];
        Arrays.fill(result, 0);
        for (int k = 0; k < entries.length; k++) {
            result[rows[k]] += entries[k] * x[columns[k]];
        }
    }
}
