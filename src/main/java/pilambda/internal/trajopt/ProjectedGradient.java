package pilambda.internal.trajopt;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import pilambda.internal.numerics.Vectors;

/**
 * Lowers a function within a box, by the spectral projected gradient method (Birgin, Martínez and Raydan, 2000). It is
 * meant for sums of squared violations, which are 0 once a search has succeeded.
 */
final class ProjectedGradient {
    /** A step need only improve on the worst of this many earlier values, which lets the spectral step run freely. */
    private static final int MEMORY = 8;

    private static final int HALVINGS = 20;

    /** A search has stalled if so many steps together gain less than this share. */
    private static final int PATIENCE = 15;

    private static final double LEAST_GAIN = 0.01;

    /** The function, which fills in its gradient. */
    @FunctionalInterface
    public interface Loss {
        double at(double[] x, double[] gradient);
    }

    /** The best place found, and the value there. */
    public record Result(double[] x, double value) {}

    private ProjectedGradient() {}

    /** Steps until the value is at most {@code enough}, or stalls. The unknowns should be of like size. */
    public static Result minimise(Loss loss, double[] start, double[] low, double[] high, double enough, int steps) {
        double[] x = start;
        double[] gradient = new double[x.length];
        List<Double> values = new ArrayList<>(List.of(loss.at(x, gradient)));
        Result best = new Result(x, values.get(0));
        double mark = best.value();
        double length = best.value() / Vectors.dot(gradient, gradient);
        for (int step = 1; step <= steps && best.value() > enough && Double.isFinite(length); step++) {
            double ceiling = Collections.max(values.subList(Math.max(0, values.size() - MEMORY), values.size()));
            double[] next = x;
            double[] slope = new double[x.length];
            double value = Double.NaN;
            for (int halvings = 0; halvings < HALVINGS && !(value < ceiling); halvings++) {
                next = stepped(x, gradient, Math.scalb(length, -halvings), low, high);
                value = loss.at(next, slope);
            }
            if (!(value < ceiling)) {
                break;
            }
            length = spectral(x, next, gradient, slope, 2 * length);
            x = next;
            gradient = slope;
            values.add(value);
            best = value < best.value() ? new Result(x, value) : best;
            if (step % PATIENCE == 0 && best.value() > (1 - LEAST_GAIN) * mark) {
                break;
            }
            mark = step % PATIENCE == 0 ? best.value() : mark;
        }
        return best;
    }

    private static double[] stepped(double[] x, double[] gradient, double length, double[] low, double[] high) {
        return Vectors.of(x.length, i -> Math.max(low[i], Math.min(high[i], x[i] - length * gradient[i])));
    }

    /** The inverse of the curvature along the last step, if that is positive. */
    private static double spectral(double[] from, double[] to, double[] before, double[] after, double otherwise) {
        double[] step = Vectors.of(from.length, i -> to[i] - from[i]);
        return Vectors.positiveOr(
                Vectors.dot(step, step) / (Vectors.dot(step, after) - Vectors.dot(step, before)), otherwise);
    }
}
