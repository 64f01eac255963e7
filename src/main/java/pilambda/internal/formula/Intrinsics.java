package pilambda.internal.formula;

/** Functions that generated code calls. Those of one number are built on {@code Math.exp}, which the JIT makes fast. */
public final class Intrinsics {
    /** Beyond this argument of exp, both activations are at their limits to the last digit. */
    private static final double SATURATED = 40;

    private Intrinsics() {}

    /**
     * exp(factor·x) − 1 by arithmetic alone, so that the JIT vectorises it: Taylor's series at 1/32 of the argument, and then
     * five doublings. It is rough only where an activation is flat, so that those are good to 1e-14.
     */
    private static void expm1(double[] x, double factor, double[] y) {
        for (int i = 0; i < y.length; i++) {
            y[i] = Math.max(-SATURATED, Math.min(SATURATED, factor * x[i])) * (1.0 / 32);
        }
        for (int i = 0; i < y.length; i++) {
            double r = y[i];
            double tail = 1.0 / 120 + r * (1.0 / 720 + r * (1.0 / 5040 + r * (1.0 / 40320 + r * (1.0 / 362880))));
            y[i] = r * (1 + r * (1.0 / 2 + r * (1.0 / 6 + r * (1.0 / 24 + r * tail))));
        }
        for (int i = 0; i < y.length; i++) {
            double m = y[i] * (y[i] + 2);
            m *= m + 2;
            m *= m + 2;
            m *= m + 2;
            y[i] = m * (m + 2);
        }
    }

    public static void tanh(double[] x, double[] y) {
        expm1(x, 2, y);
        for (int i = 0; i < y.length; i++) {
            y[i] /= y[i] + 2;
        }
    }

    public static void sigmoid(double[] x, double[] y) {
        expm1(x, -1, y);
        for (int i = 0; i < y.length; i++) {
            y[i] = 1 / (y[i] + 2);
        }
    }

    /** Several times faster than {@code Math.tanh}, with a relative error under 1e-13. */
    public static double tanh(double x) {
        double square = x * x;
        return square < 1e-5 ? x * (1 - square * (1.0 / 3 - square * 2 / 15)) : 1 - 2 / (Math.exp(2 * x) + 1);
    }

    public static double sigmoid(double x) {
        return 1 / (1 + Math.exp(-x));
    }

    public static double softplus(double x) {
        return Math.max(x, 0) + Math.log(1 + Math.exp(-Math.abs(x)));
    }

    public static double erf(double x) {
        return ErrorFunction.at(x);
    }
}
