package pilambda.internal.actor;

import java.util.Arrays;

/**
 * The penalty on the largest excess of a constraint in a whole run. A penalty that is integrated over time costs next to nothing where a
 * limit is crossed only briefly, so the cheapest law would cross it. This one is exact, if its price is above the constraint's multiplier.
 *
 * @param excesses after each step, as shares of the constraints' scales
 * @param height the largest of them
 */
record Peak(double[] excesses, double height) {
    /** An excess of a whole scale costs so many spreads of the costs. The price rises to that over the given share of the scale. */
    private static final double PRICE = 70;

    private static final double RAMP = 0.02;

    /** The largest excess is softened over this share of the scale, so that steps which nearly tie with it share its price. */
    private static final double SOFT = 0.001;

    /** A run that barely breaks a constraint counts up to so many times more. That fades over this share of the scale. */
    private static final double URGENCY = 20;

    private static final double NEAR_MISS = 0.1;

    static Peak of(double[] excesses) {
        double top = Arrays.stream(excesses).max().orElse(-1);
        return new Peak(
                excesses,
                top
                        + SOFT
                                * Math.log(Arrays.stream(excesses)
                                        .map(excess -> Math.exp((excess - top) / SOFT))
                                        .sum()));
    }

    boolean isBreach() {
        return height > 0;
    }

    /** In spreads of the costs. */
    double penalty() {
        double ramp = Math.min(height, RAMP);
        return isBreach() ? PRICE * (ramp * ramp / 2 / RAMP + height - ramp) : 0;
    }

    /** The slope of the penalty in the excess after step k. */
    double slope(int k) {
        return isBreach() ? PRICE * Math.min(1, height / RAMP) * Math.exp((excesses[k] - height) / SOFT) : 0;
    }

    /**
     * How many times as large as another's this run's gradient may be. Limits on the gradient would otherwise undo the penalty. A run that
     * breaks a constraint by a lot is most likely from an infeasible start, or on the wrong route.
     */
    double urgency() {
        return isBreach() ? 1 + URGENCY * Math.exp(-height / NEAR_MISS) : 1;
    }
}
