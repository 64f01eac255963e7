package pilambda.internal.numerics;

import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.lu.LUDecompositionAlt_DDRM;

/** The Jacobian and the linear solves of a W-method. */
final class StageSolver {
    private final DMatrixRMaj jacobian;
    private final DMatrixRMaj system;
    private final LUDecompositionAlt_DDRM solver = new LUDecompositionAlt_DDRM();
    private final double[] mix;

    StageSolver(int size) {
        jacobian = new DMatrixRMaj(size, size);
        system = new DMatrixRMaj(size, size);
        mix = new double[size];
    }

    void setColumn(int column, double[] moved, double[] base, double step) {
        for (int i = 0; i < mix.length; i++) {
            double slope = (moved[i] - base[i]) / step;
            jacobian.unsafe_set(i, column, Double.isFinite(slope) ? slope : 0);
        }
    }

    /** Factorises I − factor·J. */
    void prepare(double factor) {
        CommonOps_DDRM.scale(-factor, jacobian, system);
        for (int i = 0; i < mix.length; i++) {
            system.add(i, i, 1);
        }
        solver.decompose(system);
    }

    /** Turns the rate in {@code k[stage]} into that stage's slope. With m = Σγᵢⱼkⱼ/γ, it is W⁻¹(f + m) − m. */
    void solve(Tableau method, double[][] k, int stage) {
        double[] slope = k[stage];
        for (int i = 0; i < mix.length; i++) {
            mix[i] = 0;
            for (int j = 0; j < stage; j++) {
                mix[i] += method.coupling()[stage][j] * k[j][i] / method.gamma();
            }
            slope[i] += mix[i];
        }
        solver._solveVectorInternal(slope);
        for (int i = 0; i < mix.length; i++) {
            slope[i] -= mix[i];
        }
    }
}
