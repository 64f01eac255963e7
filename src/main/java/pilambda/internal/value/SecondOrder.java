package pilambda.internal.value;

import java.util.Arrays;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/**
 * An evaluator whose gradient is followed by the rows of the Hessian that control-dependent noise needs, as in
 * {@link Problem#costate}. A direction w for {@link #curvature} has that same longer layout, and the product is
 * ∇ₓ(costate·w), which takes third derivatives of the value. It allocates nothing.
 */
public final class SecondOrder implements ValueFunction.Evaluator {
    /** Third derivatives are central differences over this share of a half-range, which float32 can still resolve. */
    private static final double STEP = 1e-3;

    private final ValueFunction.Evaluator first;
    private final int[] controlled;
    private final double[] halves;
    private final int size;
    private final double[][] point;
    private final double[][] direction;
    private final double[][] product;

    private SecondOrder(Problem problem, ValueFunction.Evaluator first) {
        this.first = first;
        controlled = problem.noise().controlled();
        halves = Axis.collect(problem.states(), Axis::half);
        size = problem.pointSize();
        point = new double[1][size];
        direction = new double[1][size];
        product = new double[1][size];
    }

    /** An evaluator of all that the problem's law needs. */
    public static ValueFunction.Evaluator of(Problem problem, ValueFunction value) {
        return problem.noise().dependsOnControl() ? new SecondOrder(problem, value.evaluator()) : value.evaluator();
    }

    @Override
    public void evaluate(int count, double[][] points, double[] values, double[][] gradients) {
        first.evaluate(count, points, values, gradients);
        for (int k = 0; k < count; k++) {
            System.arraycopy(points[k], 0, point[0], 0, size);
            for (int row = 0; row < controlled.length; row++) {
                Arrays.fill(direction[0], 0);
                direction[0][controlled[row]] = 1;
                first.curvature(1, point, direction, product);
                System.arraycopy(product[0], 0, gradients[k], (row + 1) * size, size);
            }
        }
    }

    @Override
    public void curvature(int count, double[][] points, double[][] directions, double[][] products) {
        first.curvature(count, points, directions, products);
        for (int k = 0; k < count; k++) {
            for (int row = 0; row < controlled.length; row++) {
                System.arraycopy(directions[k], (row + 1) * size, direction[0], 0, size);
                addDifference(points[k], controlled[row], STEP * halves[controlled[row]], products[k]);
                addDifference(points[k], controlled[row], -STEP * halves[controlled[row]], products[k]);
            }
        }
    }

    private void addDifference(double[] at, int state, double step, double[] sum) {
        System.arraycopy(at, 0, point[0], 0, size);
        point[0][state] += step;
        first.curvature(1, point, direction, product);
        for (int i = 0; i < size; i++) {
            sum[i] += product[0][i] / (2 * step);
        }
    }
}
