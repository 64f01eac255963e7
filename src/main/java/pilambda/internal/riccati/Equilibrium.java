package pilambda.internal.riccati;

import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;

/**
 * A steady state of the optimality conditions.
 *
 * @param value the cost of staying there for ever; 0 without discount, where values are relative to it
 * @param metric a positive semidefinite matrix M, row by row, or just its diagonal. For an offset e from here, eᵀMe is
 *     the squared distance, scaled to be 1 on average over typical starts.
 */
public record Equilibrium(
        double[] state,
        double[] control,
        double[] costate,
        double value,
        double[] metric,
        @Nullable Lqr lqr) {
    /** The squared distance of a state from here. */
    public double distance(List<Axis> axes, double[] other) {
        return form(metric, axes, other);
    }

    /** The value near here, to second order if there is a Riccati solution and to first order otherwise. */
    public double localValue(List<Axis> axes, double[] other) {
        double sum = value + (lqr == null ? 0 : form(lqr.matrix(), axes, other));
        for (int i = 0; i < state.length; i++) {
            sum += costate[i] * axes.get(i).difference(other[i], state[i]);
        }
        return sum;
    }

    public double form(double[] matrix, List<Axis> axes, double[] other) {
        int d = state.length;
        double[] offset = Vectors.of(d, i -> axes.get(i).difference(other[i], state[i]));
        double sum = 0;
        for (int i = 0; i < d; i++) {
            double row = matrix[matrix.length == d ? i : i * d + i] * offset[i];
            for (int j = 0; matrix.length > d && j < i; j++) {
                row += 2 * matrix[i * d + j] * offset[j];
            }
            sum += row * offset[i];
        }
        return sum;
    }
}
