package pilambda.internal.riccati;

import java.util.List;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.problem.Axis;

/**
 * The logarithmic barrier −weight·Σ log(distance) on the controls' bounds, as in Hauser and Saccon, <i>A Barrier Function Method for
 * the Optimization of Trajectory Functionals with Constraints</i>. Its curvature tells Riccati's equation that a control at a bound
 * can correct nothing.
 *
 * @param sizes of the controls
 * @param weight a running cost; 0 for no barrier
 */
record BoundBarrier(List<Axis> controls, double[] sizes, double weight) {
    /** A control counts as at least this share of its size from a bound, which keeps the curvature finite. */
    private static final double NEAREST = 1e-5;

    /** The distances from the lower and the upper bound, in the control's size. */
    private double[] distances(int j, double control) {
        Axis axis = controls.get(j);
        return new double[] {
            Math.max(NEAREST, (control - axis.low()) / sizes[j]), Math.max(NEAREST, (axis.high() - control) / sizes[j])
        };
    }

    /** Adds the barrier's curvature to a Taylor form in (e, v, 1), where v is the controls' offset in their sizes. */
    void addTo(SimpleMatrix form, double[] control) {
        int last = form.getNumRows() - 1;
        for (int j = 0; j < sizes.length; j++) {
            double[] room = distances(j, control[j]);
            int v = last - sizes.length + j;
            form.set(v, v, form.get(v, v) + weight / 2 * (1 / (room[0] * room[0]) + 1 / (room[1] * room[1])));
        }
    }
}
