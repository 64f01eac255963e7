package pilambda.internal.legacy;

import pilambda.internal.numerics.Vectors;

/**
 * Typical sizes, measured from the problem itself, which make every later threshold independent of the user's units.
 *
 * @param rest a control at which the problem is defined: the middle of the bounds, or where it costs least
 * @param rate the typical speed of each state
 * @param cost how much the running cost varies
 * @param leastCost the least running cost among the samples
 */
record Units(double[] state, double[] control, double[] rest, double[] rate, double cost, double leastCost) {

    private static final double TYPICAL_TIME = 0.45;

    /** The time that a typical state takes to cross half its range. */
    public double crossingTime() {
        return Vectors.quantile(Vectors.of(state.length, i -> state[i] / rate[i]), TYPICAL_TIME);
    }
}
