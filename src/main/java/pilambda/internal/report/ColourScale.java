package pilambda.internal.report;

import java.awt.Color;
import pilambda.internal.numerics.Vectors;

/**
 * The colours of a map. Values of both signs run from blue through white at 0 to red, and others through viridis.
 *
 * @param capped whether some values lie beyond the scale
 */
record ColourScale(double low, double high, boolean capped) {
    private static final int[] RISING = {0x440154, 0x3B528B, 0x21918C, 0x5EC962, 0xFDE725};
    private static final int[] DIVERGING = {0x2166AC, 0x92C5DE, 0xF7F7F7, 0xF4A582, 0xB2182B};

    /** A side of 0 with under this share of the other's extent is the error of a fit, and no sign. */
    private static final double SLIGHT = 0.02;

    /** The scale ends this many interquartile ranges past a quartile at most, so that a steep corner leaves colours for the rest. */
    private static final double FENCE = 3;

    static ColourScale of(double[] values) {
        double first = Vectors.quantile(values, 0.25);
        double third = Vectors.quantile(values, 0.75);
        double least = Vectors.quantile(values, 0);
        double most = Vectors.quantile(values, 1);
        // A control that is mostly at a bound has next to no spread between its quartiles.
        double room = FENCE
                * Math.max(
                        third - first, (Vectors.quantile(values, 0.98) - Vectors.quantile(values, 0.02)) / FENCE / 2);
        double low = room > 0 ? Math.max(least, first - room) : least;
        double high = room > 0 ? Math.min(most, third + room) : most;
        double extent = Math.max(-low, high);
        return Math.min(-low, high) > SLIGHT * extent
                ? new ColourScale(-extent, extent, most > extent || least < -extent)
                : new ColourScale(low, high, high < most || low > least);
    }

    boolean isSigned() {
        return low == -high && high > 0;
    }

    Color colour(double value) {
        if (!Double.isFinite(value)) {
            return Color.WHITE;
        }
        int[] stops = isSigned() ? DIVERGING : RISING;
        double place = (high > low ? Math.max(0, Math.min(1, (value - low) / (high - low))) : 0.5) * (stops.length - 1);
        int k = Math.min((int) place, stops.length - 2);
        int rgb = 0;
        for (int shift = 0; shift < 24; shift += 8) {
            rgb |= (int) Math.round((k + 1 - place) * ((stops[k] >> shift) & 255)
                            + (place - k) * ((stops[k + 1] >> shift) & 255))
                    << shift;
        }
        return new Color(rgb);
    }
}
