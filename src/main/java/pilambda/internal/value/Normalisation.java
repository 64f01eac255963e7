package pilambda.internal.value;

import java.util.List;
import pilambda.internal.formula.Expr;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/**
 * The scaling of a network: it sees z = (point − centre)/scale, and its output is in units of {@code valueScale} about
 * {@code valueOffset}. The scale of an angle is such that z is in radians.
 */
public record Normalisation(double[] centre, double[] scale, double valueScale, double valueOffset) {
    /** A normalisation with the given half-widths for the states that are not angles. */
    public static Normalisation of(Problem problem, double[] widths) {
        List<Axis> axes = problem.layout().axes();
        double[] scale = Vectors.of(
                axes.size(),
                i -> axes.get(i).periodic()
                        ? axes.get(i).half() / Math.PI
                        : i < problem.dimension() ? widths[i] : axes.get(i).half());
        return new Normalisation(Axis.collect(axes, Axis::middle), scale, 1, 0);
    }

    public Normalisation withValue(double size, double offset) {
        return new Normalisation(centre, scale, size, offset);
    }

    public Expr normalised(Expr point) {
        return point.minus(Expr.constant(centre)).times(Expr.constant(Vectors.of(scale.length, i -> 1 / scale[i])));
    }

    public double normalised(double[] point, int i) {
        return (point[i] - centre[i]) / scale[i];
    }

    /** How far out a point is, in multiples of the scale. Only states that are not angles count. */
    public double extent(Problem problem, double[] point) {
        double most = 0;
        for (int i = 0; i < problem.dimension(); i++) {
            most = Math.max(most, problem.states().get(i).periodic() ? 0 : Math.abs(normalised(point, i)));
        }
        return most;
    }
}
