package pilambda.internal.formula;

import java.util.Arrays;

/** A constant matrix times a vector, laid out for the JIT. */
final class MatrixProduct implements External {
    /** Results shorter than this are computed as dot products, and longer ones in loops that the JIT vectorises. */
    private static final int SHORT = 16;

    private final boolean byRows;
    private final double[][] lines;

    MatrixProduct(Expr matrix, boolean transposed) {
        int rows = transposed ? matrix.columns() : matrix.rows();
        int columns = matrix.size() / rows;
        byRows = rows < SHORT;
        lines = byRows ? new double[rows][columns] : new double[columns][rows];
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < columns; j++) {
                lines[byRows ? i : j][byRows ? j : i] = matrix.at(transposed ? j * rows + i : i * columns + j);
            }
        }
    }

    @Override
    public void apply(double[][] arguments, double[] result) {
        double[] x = arguments[0];
        if (byRows) {
            for (int i = 0; i < lines.length; i++) {
                result[i] = dot(lines[i], x);
            }
            return;
        }
        Arrays.fill(result, 0);
        int j = 0;
        for (; j + 4 <= lines.length; j += 4) {
            addFour(j, x, result);
        }
        for (; j < lines.length; j++) {
            double[] column = lines[j];
            double factor = x[j];
            for (int i = 0; i < result.length; i++) {
                result[i] += factor * column[i];
            }
        }
    }

    private void addFour(int j, double[] x, double[] result) {
        double[] a = lines[j];
        double[] b = lines[j + 1];
        double[] c = lines[j + 2];
        double[] d = lines[j + 3];
        double p = x[j];
        double q = x[j + 1];
        double r = x[j + 2];
        double s = x[j + 3];
        for (int i = 0; i < result.length; i++) {
            result[i] += (p * a[i] + q * b[i]) + (r * c[i] + s * d[i]);
        }
    }

    private static double dot(double[] row, double[] x) {
        double sum = 0;
        int j = 0;
        for (; j + 4 <= row.length; j += 4) {
            sum += (row[j] * x[j] + row[j + 1] * x[j + 1]) + (row[j + 2] * x[j + 2] + row[j + 3] * x[j + 3]);
        }
        for (; j < row.length; j++) {
            sum += row[j] * x[j];
        }
        return sum;
    }
}
