package pilambda.internal.report;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import pilambda.internal.input.Words;

/** Round numbers along an axis. */
final class Ticks {
    /** The most intervals, which leaves room for long labels. */
    private static final int INTERVALS = 6;

    private Ticks() {}

    /** The multiples of 1, 2 or 5 times a power of ten that lie in a range. */
    static List<Double> within(double low, double high) {
        if (!(high - low > 16 * Math.ulp(high) && Double.isFinite(high - low))) {
            return Double.isFinite(low) ? List.of(low) : List.of();
        }
        double least = (high - low) / INTERVALS;
        double power = Math.pow(10, Math.floor(Math.log10(least)));
        double step = DoubleStream.of(1, 2, 5, 10)
                .map(factor -> factor * power)
                .filter(one -> one >= least)
                .findFirst()
                .orElse(least);
        return LongStream.rangeClosed((long) Math.ceil(low / step - 1e-9), (long) Math.floor(high / step + 1e-9))
                .mapToObj(k -> k * step)
                .toList();
    }

    /** With enough digits to tell it from its neighbours, even far from 0. */
    static String label(double tick, double low, double high) {
        return Words.number(tick, 3 + (high > low ? (int) Math.max(0, Math.log10(Math.abs(tick) / (high - low))) : 0));
    }
}
