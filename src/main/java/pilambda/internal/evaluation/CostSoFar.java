package pilambda.internal.evaluation;

import java.util.Arrays;
import pilambda.internal.integration.Trajectory;

/**
 * The cost along a trajectory as a function of time, with the steady cost that the integrator leaves out put back.
 *
 * <p>Between the integrator's steps it is a cubic with the running cost as its slope at both ends. Where a law switches within
 * a step, those slopes are not typical of the step, and such a cubic would overshoot. So they are limited as Fritsch and Carlson
 * (1980) do, which keeps it monotone wherever the running cost keeps its sign.
 */
final class CostSoFar {
    /** A cubic is monotone if neither end slope exceeds this multiple of its mean slope. */
    private static final double STEEPEST = 3;

    private final Trajectory path;
    private final double[] totals;
    private final double[] rates;

    /**
     * @param steady the running cost that the trajectory's total leaves out, at each node
     * @param running the discounted running cost at each node
     */
    CostSoFar(Trajectory path, double[] steady, double[] running) {
        this.path = path;
        rates = running;
        totals = new double[path.count()];
        boolean rises = Arrays.stream(running).allMatch(rate -> rate >= 0);
        boolean falls = Arrays.stream(running).allMatch(rate -> rate <= 0);
        for (int k = 1; k < totals.length; k++) {
            double change = path.total(k) - path.total(k - 1) + steady[k - 1] * (path.time(k) - path.time(k - 1));
            // A Runge-Kutta rule has negative weights, so a step that costs nearly nothing can come out with the
            // wrong sign. If the running cost never changes its sign, such a step counts as 0.
            totals[k] = totals[k - 1] + (rises == falls ? change : rises ? Math.max(0, change) : Math.min(0, change));
        }
    }

    double at(double time) {
        if (time >= path.duration()) {
            return totals[totals.length - 1];
        }
        int k = path.interval(time);
        double step = path.time(k + 1) - path.time(k);
        if (step == 0) {
            return totals[k];
        }
        double change = totals[k + 1] - totals[k];
        double first = step * rates[k];
        double second = step * rates[k + 1];
        if (first * second >= 0 && (first + second) * change >= 0) {
            first = limited(first, change);
            second = limited(second, change);
        }
        double s = (time - path.time(k)) / step;
        return totals[k] + s * (change * s * (3 - 2 * s) + (1 - s) * (first * (1 - s) - second * s));
    }

    private static double limited(double slope, double change) {
        return Math.copySign(Math.min(Math.abs(slope), STEEPEST * Math.abs(change)), slope);
    }
}
