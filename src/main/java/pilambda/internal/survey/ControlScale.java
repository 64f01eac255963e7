package pilambda.internal.survey;

import java.util.Arrays;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;

/**
 * Where one control rests and how far it typically moves, found from the formulas, so that neither depends on its unit
 * or its zero. The other controls are held at their guesses.
 */
final class ControlScale {
    /** Sizes are searched by bisection on their logarithm, between e to the minus and plus this power. */
    private static final double REACH = 50;

    /** Bisections for a control's size, which need be right only to a fraction of a percent. */
    private static final int ROUGH = 16;

    /** Bisections for the control's cheapest value, which is wanted to the precision of a double. */
    private static final int FINE = 64;

    /**
     * Bounds whose half-width exceeds this multiple of the control's measured size are taken as a way of writing "no
     * bound", such as ±1e9. They then do not set the size.
     */
    private static final double LOOSE = 100;

    /** A slope has died away if it is already lost in rounding at this share of the way to where it is 0. */
    private static final double FADING = 0.9;

    private final Problem problem;
    private final Probe probe;
    private final double[] guess;
    private final int j;
    private final Axis axis;

    ControlScale(Problem problem, Probe probe, double[] guess, int j) {
        this.problem = problem;
        this.probe = probe;
        this.guess = guess;
        this.j = j;
        axis = problem.controls().get(j);
    }

    private Probe.Sample at(double[] point, double value) {
        double[] control = guess.clone();
        control[j] = value;
        return probe.at(point, control);
    }

    /**
     * The size at which a test turns from true to false as the size grows, or NaN if it holds at all sizes or at none.
     */
    private static double limit(DoublePredicate holds, int bisections) {
        double low = -REACH;
        double high = REACH;
        for (int step = 0; step < bisections; step++) {
            double middle = (low + high) / 2;
            if (holds.test(Math.exp(middle))) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return Math.abs(low) > REACH - 1 ? Double.NaN : Math.exp(low);
    }

    /** Where the running cost is least at a point, whatever the bounds. NaN if it falls for ever, or ignores the control. */
    double cheapest(double[] point) {
        double slope = at(point, guess[j]).byControl()[j];
        if (slope == 0) {
            return at(point, guess[j] + Math.exp(REACH)).cost()
                            == at(point, guess[j]).cost()
                    ? Double.NaN
                    : guess[j];
        }
        double downhill = -Math.signum(slope);
        DoubleUnaryOperator descent =
                size -> downhill * at(point, guess[j] + downhill * size).byControl()[j];
        double size = limit(one -> descent.applyAsDouble(one) < 0, FINE);
        // A slope that dies away underflows at last, and that is no minimum.
        boolean fades = descent.applyAsDouble(2 * size) == 0
                && Math.abs(descent.applyAsDouble(size * FADING)) < Math.ulp(slope);
        return fades ? Double.NaN : guess[j] + downhill * size;
    }

    /** How far from a value the control must go to change the running cost by this much. */
    double costing(double[] point, double from, double cost) {
        double base = at(point, from).cost();
        double direction = axis.high() - from >= from - axis.low() ? 1 : -1;
        return limit(size -> Math.abs(at(point, from + direction * size).cost() - base) < cost, ROUGH);
    }

    /**
     * How far the control must go from a value to change some state's rate by as much as the fastest state already
     * moves. Rates are compared in half-ranges per unit time, and the change must be at least the discount and
     * 2/horizon. The result is the median over the points.
     */
    double moving(double[][] points, double from) {
        double direction = axis.high() - from >= from - axis.low() ? 1 : -1;
        double least = Math.max(problem.discount(), 2 / problem.horizon());
        return Vectors.median(Arrays.stream(points)
                .mapToDouble(point -> {
                    double[] base = at(point, from).rate();
                    double pace = Math.max(least, pace(base, new double[base.length]));
                    return limit(size -> pace(at(point, from + direction * size).rate(), base) < pace, ROUGH);
                })
                .toArray());
    }

    private double pace(double[] rate, double[] base) {
        return IntStream.range(0, rate.length)
                .mapToDouble(i ->
                        Math.abs(rate[i] - base[i]) / problem.states().get(i).half())
                .max()
                .orElseThrow();
    }

    /** Whether the running cost's slope changes with the control. If not, only bounds can limit it. */
    boolean isCurved(double[] point) {
        double step =
                axis.isBounded() ? axis.half() / 3 : (Double.isFinite(axis.high()) ? -1 : 1) * (1 + Math.abs(guess[j]));
        return at(point, guess[j] + step).byControl()[j]
                != at(point, guess[j] + 2 * step).byControl()[j];
    }

    /**
     * For a control with no cheapest value, the bound at which it costs most, or the guess if that side is open. Its
     * size is measured from there.
     */
    double dearestBound(double[] point) {
        double bound = at(point, guess[j]).byControl()[j] < 0 ? axis.low() : axis.high();
        return Double.isFinite(bound) ? bound : guess[j];
    }

    /**
     * Whether half the width of the bounds serves as the control's size, given the size measured from the formulas. If
     * that is NaN, any two finite bounds do.
     */
    boolean isSetByBounds(double worth) {
        return axis.isBounded() && !(axis.half() > LOOSE * worth);
    }
}
