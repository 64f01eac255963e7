package pilambda.internal.riccati;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.Complex_F64;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;
import org.ejml.simple.SimpleMatrix;
import org.ejml.simple.SimpleSVD;
import org.jspecify.annotations.Nullable;
import pilambda.internal.numerics.Vectors;

/**
 * The stabilising solution of AᵀP + PA − PGP + Q = 0, by Roberts' matrix sign function on the balanced Hamiltonian
 * matrix. It needs no eigenvectors, so repeated eigenvalues and a singular A do no harm.
 */
public final class Riccati {
    private static final int SIGN_STEPS = 80;

    /** A pivot below this share of its diagonal entry is rounding. */
    private static final double SINGULAR = 1e-13;

    private Riccati() {}

    /** Null if there is no stabilising solution. */
    public static @Nullable SimpleMatrix solve(SimpleMatrix a, SimpleMatrix g, SimpleMatrix q) {
        int d = a.getNumRows();
        SimpleMatrix hamiltonian = a.concatColumns(g.negative())
                .concatRows(q.negative().concatColumns(a.transpose().negative()));
        double[] scale = balance(hamiltonian);
        SimpleMatrix sign = sign(hamiltonian);
        if (sign == null) {
            return null;
        }
        SimpleMatrix shifted = sign.plus(SimpleMatrix.identity(2 * d));
        DMatrixRMaj solution = new DMatrixRMaj(d, d);
        if (!CommonOps_DDRM.solve(
                shifted.cols(d, 2 * d).getDDRM(), shifted.cols(0, d).negative().getDDRM(), solution)) {
            return null;
        }
        SimpleMatrix p = SimpleMatrix.wrap(solution);
        p = p.plus(p.transpose()).scale(0.5);
        SimpleMatrix graph = SimpleMatrix.identity(d).concatRows(p);
        if (!(shifted.mult(graph).normF() <= 1e-6 * Math.sqrt(d) * (1 + p.normF()) && p.normF() < 1e12)) {
            return null;
        }
        for (int i = 0; i < d; i++) {
            for (int j = 0; j < d; j++) {
                p.set(i, j, p.get(i, j) / (scale[i] * scale[j]));
            }
        }
        return p;
    }

    /** Rescales the states in place, by powers of 2, until rows and columns are of like size. Returns the factors. */
    private static double[] balance(SimpleMatrix h) {
        int d = h.getNumRows() / 2;
        double[] scale = Vectors.of(d, unused -> 1);
        for (int sweep = 0; sweep < 12; sweep++) {
            for (int i = 0; i < d; i++) {
                double row = 0;
                double column = 0;
                for (int k = 0; k < 2 * d; k++) {
                    row += k == i ? 0 : Math.abs(h.get(i, k));
                    column += k == i ? 0 : Math.abs(h.get(k, i));
                }
                double factor =
                        row > 0 && column > 0 ? Math.scalb(1.0, (int) (Math.log(row / column) / Math.log(16))) : 1;
                scale[i] *= factor;
                for (int k = 0; factor != 1 && k < 2 * d; k++) {
                    h.set(i, k, h.get(i, k) / factor);
                    h.set(k, i, h.get(k, i) * factor);
                    h.set(d + i, k, h.get(d + i, k) * factor);
                    h.set(k, d + i, h.get(k, d + i) / factor);
                }
            }
        }
        return scale;
    }

    /** Newton's iteration with norm scaling. Null if an eigenvalue lies on the imaginary axis. */
    private static @Nullable SimpleMatrix sign(SimpleMatrix matrix) {
        SimpleMatrix z = matrix;
        double change = 1;
        for (int step = 0; step < SIGN_STEPS; step++) {
            SimpleMatrix inverse = z.createLike();
            if (!CommonOps_DDRM.invert(z.getDDRM(), inverse.getDDRM()) || inverse.hasUncountable()) {
                return null;
            }
            double factor = change > 1e-2 ? Math.sqrt(inverse.normF() / z.normF()) : 1;
            SimpleMatrix next = z.scale(factor / 2).plus(1 / (2 * factor), inverse);
            change = next.minus(z).normF() / next.normF();
            z = next;
            if (change < 1e-9) {
                return z;
            }
        }
        return null;
    }

    /** The eigenvalues by falling real part, or none if they cannot be computed. */
    public static List<Complex_F64> eigenvalues(SimpleMatrix matrix) {
        int d = matrix.getNumRows();
        EigenDecomposition_F64<DMatrixRMaj> solver = DecompositionFactory_DDRM.eig(d, false, false);
        if (matrix.hasUncountable() || !solver.decompose(matrix.getDDRM().copy())) {
            return List.of();
        }
        return IntStream.range(0, d)
                .mapToObj(solver::getEigenvalue)
                .sorted(Comparator.comparingDouble(value -> -value.real))
                .toList();
    }

    /** A symmetric matrix with its eigenvalues replaced by their absolute values. */
    public static SimpleMatrix absolute(SimpleMatrix symmetric) {
        int d = symmetric.getNumRows();
        EigenDecomposition_F64<DMatrixRMaj> solver = DecompositionFactory_DDRM.eig(d, true, true);
        if (isPositiveDefinite(symmetric)
                || !solver.decompose(symmetric.getDDRM().copy())) {
            return symmetric;
        }
        SimpleMatrix roots = new SimpleMatrix(d, d);
        for (int i = 0; i < d; i++) {
            roots.insertIntoThis(
                    0,
                    i,
                    SimpleMatrix.wrap(requireNonNull(solver.getEigenVector(i)))
                            .scale(Math.sqrt(Math.abs(solver.getEigenvalue(i).real))));
        }
        return roots.mult(roots.transpose());
    }

    /** The symmetric root of a positive semidefinite matrix. */
    public static SimpleMatrix squareRoot(SimpleMatrix symmetric) {
        SimpleSVD<SimpleMatrix> parts = symmetric.svd();
        SimpleMatrix roots = SimpleMatrix.diag(
                Arrays.stream(parts.getSingularValues()).map(Math::sqrt).toArray());
        return parts.getV().mult(roots).mult(parts.getV().transpose());
    }

    /** Whether a symmetric matrix is positive definite by more than rounding, whatever the units of its rows. */
    public static boolean isPositiveDefinite(SimpleMatrix matrix) {
        DMatrixRMaj factor = matrix.getDDRM().copy();
        return !matrix.hasUncountable()
                && DecompositionFactory_DDRM.chol(matrix.getNumRows(), true).decompose(factor)
                && IntStream.range(0, matrix.getNumRows())
                        .allMatch(i -> factor.get(i, i) * factor.get(i, i) > SINGULAR * matrix.get(i, i));
    }
}
