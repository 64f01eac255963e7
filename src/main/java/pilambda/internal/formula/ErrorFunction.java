package pilambda.internal.formula;

import java.util.stream.IntStream;

/** The error function, which Java lacks, from a table of its Taylor polynomials. The error is about 1e-15. */
final class ErrorFunction {
    /** Beyond this, erf is 1 in double precision. */
    private static final int FLAT = 6;

    /** No point is further than 1/64 from a knot, where the ninth term is below the rounding error. */
    private static final int KNOTS_PER_UNIT = 32;

    private static final int TERMS = 9;

    private static final double[][] TAYLOR = IntStream.rangeClosed(0, FLAT * KNOTS_PER_UNIT)
            .mapToObj(knot -> taylor((double) knot / KNOTS_PER_UNIT))
            .toArray(double[][]::new);

    private ErrorFunction() {}

    static double at(double x) {
        double size = Math.abs(x);
        if (!(size < FLAT)) {
            return Math.signum(x);
        }
        int knot = (int) (size * KNOTS_PER_UNIT + 0.5);
        double offset = size - (double) knot / KNOTS_PER_UNIT;
        double sum = 0;
        for (int n = TERMS - 1; n >= 0; n--) {
            sum = sum * offset + TAYLOR[knot][n];
        }
        return Math.copySign(sum, x);
    }

    /** The value is erf′(x)·Σ 2ⁿx²ⁿ⁺¹/(2n + 1)!!, and the higher terms follow from erf″ = −2x·erf′. */
    private static double[] taylor(double x) {
        double[] terms = new double[TERMS];
        terms[1] = 2 / Math.sqrt(Math.PI) * Math.exp(-x * x);
        double term = x * terms[1];
        for (int n = 1; terms[0] + term > terms[0]; n++) {
            terms[0] += term;
            term *= 2 * x * x / (2 * n + 1);
        }
        for (int n = 0; n + 2 < TERMS; n++) {
            terms[n + 2] = -2 * (x * (n + 1) * terms[n + 1] + n * terms[n]) / ((n + 1) * (n + 2));
        }
        return terms;
    }
}
