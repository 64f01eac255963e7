package pilambda.internal.report;

import java.awt.Color;
import java.util.List;
import pilambda.internal.numerics.Vectors;

/**
 * The colours of a map. Values of both signs run from blue through white at 0 to red, and others through viridis.
 *
 * @param capped whether some values lie beyond the scale
 */
record ColourScale(double low, double high, boolean capped) {
    static final List<Integer> RISING = List.of(0x440154, 0x3B528B, 0x21918C, 0x5EC962, 0xFDE725);
    static final List<Integer> DIVERGING = List.of(0x2166AC, 0x92C5DE, 0xF7F7F7, 0xF4A582, 0xB2182B);

    /** A side of 0 with under this share of the other's extent is the error of a fit, and no sign. */
    static final double SLIGHT = 0.02;

    /** The scale ends this many interquartile ranges past a quartile at most, so that a steep corner leaves colours for the rest. */
    static final double FENCE = 3;

    /** @param bounded whether the values have bounds of their own, and so no steep corner */
    static ColourScale of(double[] values, boolean bounded) {
        double first = Vectors.quantile(values, 0.25);
        double third = Vectors.quantile(values, 0.75);
        double least = Vectors.quantile(values, 0);
        double most = Vectors.quantile(values, 1);
        double room = bounded ? 0 : FENCE * (third - first);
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
        List<Integer> stops = isSigned() ? DIVERGING : RISING;
        double place = (high > low ? Math.max(0, Math.min(1, (value - low) / (high - low))) : 0.5) * (stops.size() - 1);
        int k = Math.min((int) place, stops.size() - 2);
        int rgb = 0;
        for (int shift = 0; shift < 24; shift += 8) {
            rgb |= (int) Math.round((k + 1 - place) * ((stops.get(k) >> shift) & 255)
                            + (place - k) * ((stops.get(k + 1) >> shift) & 255))
                    << shift;
        }
        return new Color(rgb);
    }
}
