package pilambda.internal.numerics;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.SplittableRandom;

/**
 * A Brownian path, read interval by interval. Each interval may be halved, and its middle then comes from the Brownian bridge.
 * One seed gives one path however it is cut, so integrations with different steps share their random numbers.
 */
public final class BrownianPath {
    private record Interval(long key, int depth, double[] increment) {}

    private final SplittableRandom keys;
    private final int size;
    private final double longest;
    private final Deque<Interval> ahead = new ArrayDeque<>();

    /** @param longest the length of an interval that has not been halved */
    public BrownianPath(long seed, int size, double longest) {
        keys = new SplittableRandom(seed);
        this.size = size;
        this.longest = longest;
    }

    private Interval next() {
        if (ahead.isEmpty()) {
            ahead.push(
                    new Interval(keys.nextLong(), 0, Vectors.of(size, j -> Math.sqrt(longest) * keys.nextGaussian())));
        }
        return ahead.getFirst();
    }

    /** How often the next interval has been halved. */
    public int depth() {
        return next().depth();
    }

    public double length() {
        return Math.scalb(longest, -depth());
    }

    /** The change of the path over the next interval, which the caller must not alter. */
    public double[] increment() {
        return next().increment();
    }

    /** Makes the first half of the next interval the next one. */
    public void halve() {
        double spread = Math.sqrt(length()) / 2;
        Interval whole = ahead.pop();
        SplittableRandom random = new SplittableRandom(whole.key());
        double[] first = Vectors.of(size, j -> whole.increment()[j] / 2 + spread * random.nextGaussian());
        ahead.push(new Interval(
                random.nextLong(), whole.depth() + 1, Vectors.of(size, j -> whole.increment()[j] - first[j])));
        ahead.push(new Interval(random.nextLong(), whole.depth() + 1, first));
    }

    /** Moves on past the next interval. */
    public void pass() {
        next();
        ahead.pop();
    }
}
