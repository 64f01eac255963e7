package pilambda.internal.trajopt;

import java.util.Arrays;

/**
 * One interval's part of the linear-quadratic problem that gives a Newton step. Its variables are the interval's first node and
 * then its controls. The end of the trajectory is a last stage, with a node alone.
 *
 * @param transition for each variable, the derivative of the state at the interval's end
 * @param gradient that of the cost
 * @param hessian the lower triangle of that of the Lagrangian
 * @param normals the gradient of each condition, bounds on the controls aside
 */
record Stage(double[][] transition, double[] gradient, double[][] hessian, double[][] normals) {
    static Stage sized(int variables, int states, int conditions) {
        return new Stage(
                new double[variables][states],
                new double[variables],
                new double[variables][variables],
                new double[conditions][variables]);
    }

    void clear() {
        Arrays.fill(gradient, 0);
        for (double[] row : hessian) {
            Arrays.fill(row, 0);
        }
    }

    /** Adds DᵀHD to the Hessian, given the columns of D and those of HD. */
    void addCurvature(double[][] directions, double[][] bends) {
        for (int i = 0; i < hessian.length; i++) {
            double[] direction = directions[i];
            for (int j = 0; j <= i; j++) {
                double[] bend = bends[j];
                double sum = 0;
                for (int k = 0; k < direction.length; k++) {
                    sum += direction[k] * bend[k];
                }
                hessian[i][j] += sum;
            }
        }
    }
}
