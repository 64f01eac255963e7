package pilambda.internal.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.formula.Expr;

/**
 * A vector of polynomials on [−1, 1]ⁿ, in products of Chebyshev's, up to a total degree.
 *
 * @param coefficients a row for each output, with the terms in rising degree
 * @param exact whether it met its samples to within the tolerance that it was fitted to
 */
public record Polynomial(int variables, int degree, double[] coefficients, boolean exact) {
    /** Enough for nine digits of a root over a decade, and little enough that it does not ring about a kink. */
    public static final int HIGHEST_DEGREE = 12;

    /** One sample in so many chooses the degree, and has no part in the fits that it chooses among. */
    private static final int HELD_OUT = 4;

    /** A higher degree must cut the error to this share, or it is fitting a kink. */
    private static final double WORTHWHILE = 0.8;

    /** A coefficient below this share of the tolerance is rounding. Without it, whole parts of a graph fold away. */
    private static final double NEGLIGIBLE = 1e-3;

    /** The nonlinear terms are held at their values this far out, since they grow wildly beyond their range. */
    private static final double REACH = 1.05;

    /** How many terms there are up to a degree. It is cut short once it is larger than any table. */
    public static long terms(int variables, int degree) {
        long count = 1;
        for (int k = 1; k <= degree && count < Integer.MAX_VALUE; k++) {
            count = count * (variables + k) / k;
        }
        return count;
    }

    /** The least-squares fit of the lowest degree that meets a tolerance, or else of the best that the samples support. */
    public static Polynomial fit(List<double[]> places, List<double[]> values, double tolerance) {
        int variables = places.get(0).length;
        int count = places.size();
        int[] fitted = IntStream.range(0, count).filter(k -> k % HELD_OUT != 1).toArray();
        int best = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int degree = 0;
                degree <= HIGHEST_DEGREE
                        && least > tolerance
                        && (degree == 0 || 2 * terms(variables, degree) <= fitted.length);
                degree++) {
            SimpleMatrix basis = basis(places, degree);
            SimpleMatrix errors = basis.mult(solved(basis, values, fitted)).minus(matrix(values));
            double error = errors.elementMaxAbs();
            if (error < WORTHWHILE * least || error <= tolerance) {
                best = degree;
                least = error;
            }
        }
        double[] all = solved(
                        basis(places, best), values, IntStream.range(0, count).toArray())
                .transpose()
                .getDDRM()
                .getData();
        return new Polynomial(
                variables,
                best,
                Arrays.stream(all)
                        .map(one -> Math.abs(one) < NEGLIGIBLE * tolerance ? 0 : one)
                        .toArray(),
                least <= tolerance);
    }

    private static SimpleMatrix matrix(List<double[]> rows) {
        return new SimpleMatrix(rows.toArray(double[][]::new));
    }

    private static SimpleMatrix basis(List<double[]> places, int degree) {
        List<int[]> powers = powers(places.get(0).length, degree);
        return matrix(places.stream()
                .map(place -> powers.stream()
                        .mapToDouble(power -> {
                            double product = 1;
                            for (int j = 0; j < place.length; j++) {
                                product *= power[j] == 0 ? 1 : Math.cos(power[j] * Math.acos(place[j]));
                            }
                            return product;
                        })
                        .toArray())
                .toList());
    }

    /** The coefficients as columns. Samples that do not decide them give the smallest. */
    private static SimpleMatrix solved(SimpleMatrix basis, List<double[]> values, int[] rows) {
        SimpleMatrix left = matrix(Arrays.stream(rows)
                .mapToObj(k -> basis.getRow(k).getDDRM().getData())
                .toList());
        SimpleMatrix right = matrix(Arrays.stream(rows).mapToObj(values::get).toList());
        SimpleMatrix solution = new SimpleMatrix(left.getNumCols(), right.getNumCols());
        boolean decided =
                CommonOps_DDRM.solve(left.getDDRM(), right.getDDRM(), solution.getDDRM()) && !solution.hasUncountable();
        return decided ? solution : left.pseudoInverse().mult(right);
    }

    /** Each term's degree in each variable. */
    private static List<int[]> powers(int variables, int degree) {
        List<int[]> all = new ArrayList<>(List.of(new int[variables]));
        for (int k = 0; Arrays.stream(all.get(k)).sum() < degree; k++) {
            // Raising only the last variable in use, or a later one, makes each term once.
            int[] lower = all.get(k);
            for (int j = IntStream.range(0, variables)
                            .filter(at -> lower[at] > 0)
                            .max()
                            .orElse(0);
                    j < variables;
                    j++) {
                int[] raised = lower.clone();
                raised[j]++;
                all.add(raised);
            }
        }
        return all;
    }

    /** The same with only its constant and linear terms. */
    public Polynomial affinePart() {
        int all = (int) terms(variables, degree);
        int kept = (int) terms(variables, Math.min(1, degree));
        return new Polynomial(
                variables,
                Math.min(1, degree),
                Vectors.of(coefficients.length / all * kept, k -> coefficients[k / kept * all + k % kept]),
                exact && degree <= 1);
    }

    /** Some of the outputs. */
    public Polynomial part(int from, int length) {
        int all = (int) terms(variables, degree);
        return new Polynomial(
                variables, degree, Arrays.copyOfRange(coefficients, from * all, (from + length) * all), exact);
    }

    public Expr at(Expr place) {
        List<int[]> powers = powers(variables, degree);
        Expr inside = place.clip(Expr.constant(-REACH), Expr.constant(REACH));
        List<Expr> chebyshev = new ArrayList<>(List.of(Expr.filled(variables, 1), inside));
        for (int n = 2; n <= degree; n++) {
            chebyshev.add(inside.times(2).times(chebyshev.get(n - 1)).minus(chebyshev.get(n - 2)));
        }
        Expr terms = Expr.concat(IntStream.range(0, powers.size())
                .mapToObj(k -> k >= 1 && k <= variables
                        ? place.component(k - 1)
                        : IntStream.range(0, variables)
                                .mapToObj(j -> chebyshev.get(powers.get(k)[j]).component(j))
                                .reduce(Expr.ONE, Expr::times))
                .toList());
        return Expr.matrix(coefficients.length / powers.size(), powers.size(), coefficients)
                .product(terms);
    }
}
