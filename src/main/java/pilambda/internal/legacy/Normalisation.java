package pilambda.internal.legacy;

import pilambda.internal.formula.Expr;
import pilambda.internal.numerics.Vectors;

/**
 * The scaling of a network: it sees z = (point − centre)/scale, and its output is in units of {@code valueScale} about
 * {@code valueOffset}. The scale of an angle is such that z is in radians.
 */
record Normalisation(double[] centre, double[] scale, double valueScale, double valueOffset) {

    public Expr normalised(Expr point) {
        return point.minus(Expr.constant(centre)).times(Expr.constant(Vectors.of(scale.length, i -> 1 / scale[i])));
    }

    public double normalised(double[] point, int i) {
        return (point[i] - centre[i]) / scale[i];
    }
}
