package pilambda.internal.formula;

/** Functions that generated code calls, built on {@code Math.exp}, which the JIT makes fast. */
public final class Intrinsics {
    private Intrinsics() {}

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
