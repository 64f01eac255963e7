package pilambda.internal.labels;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.problem.Problem;
import pilambda.internal.value.Network;

/**
 * Takes the variance out of the labels of sample paths. The policy's value is Φ̂ + δ, where δ solves the linear equation ρδ − Lδ = R. Here L is the
 * generator of the closed loop, and R the HJB residual of Φ̂. So δ is fitted, in a {@link RadialBasis}, to that equation at the labels' points, as in Kansa (1990).
 *
 * <p>The equation alone leaves δ open, as the region has no boundary condition. The labels themselves supply that: δ is also fitted to them, with a small
 * weight. Where paths have arrived at a target, the value is known exactly.
 */
public record Collocation(Policy policy, Network network, double penalty, Workers workers) {
    /** The centres for a point of one, two and three coordinates. More coordinates would need too many. */
    private static final int[] CENTRES = {40, 150, 320};

    /** The equation is imposed at so many points for each centre, and at least at the given number. */
    private static final int POINTS_PER_CENTRE = 12;

    private static final int FEWEST_POINTS = 2500;

    /** The weight of a label's own value, beside the equation's over one time scale. */
    private static final double LABEL_WEIGHT = 0.03;

    /** The most points at which the boundary condition is imposed. */
    private static final int MOST_ARRIVALS = 200;

    /** This share of its diagonal is added to the normal equations, whose functions are nearly dependent. */
    private static final double RIDGE = 1e-12;

    /**
     * The labels stay as they are unless the fit leaves less than this share of the residual. What is wrong is otherwise too fine for the basis, and would
     * bias the fit. By then it is small, and so is the labels' variance.
     */
    private static final double LEFT = 0.6;

    /** Whether a problem with noise has few enough coordinates. */
    public static boolean suits(Problem problem) {
        return problem.pointSize() <= CENTRES.length && !ItoTerm.isSampled(problem);
    }

    /**
     * What holds at one label's point. Each row is the coefficients of the basis, and then the right-hand side.
     *
     * @param equation that of ρδ − Lδ = R
     * @param own that of δ = Φ − Φ̂
     */
    private record Rows(Snapshot seen, double[] equation, double[] own) {}

    /** Some of the labels, with the value and the gradient of Φ̂ + δ. */
    public List<Label> smoothed(List<Label> labels, SplittableRandom random) {
        int centres = CENTRES[policy.problem().pointSize() - 1];
        int count = Math.min(labels.size(), Math.max(FEWEST_POINTS, POINTS_PER_CENTRE * centres));
        if (count < 2 * centres) {
            return labels;
        }
        List<Label> chosen = IntStream.range(0, count)
                .mapToObj(k -> labels.get((int) ((k + random.nextDouble()) * labels.size() / count)))
                .toList();
        RadialBasis basis = RadialBasis.among(chosen.stream().map(Label::point).toList(), centres, network, random);
        double typical = Vectors.positiveOr(
                Vectors.median(chosen.stream()
                        .mapToDouble(one -> Math.abs(one.value()))
                        .toArray()),
                1);
        List<Rows> rows = rows(chosen, basis, typical);
        double[] weights = solve(
                Stream.concat(
                                rows.stream().flatMap(one -> Stream.of(one.equation(), one.own())),
                                boundary(labels, basis, typical))
                        .filter(Vectors::isFinite)
                        .toList(),
                centres + 1);
        double left = Vectors.norm(Vectors.of(
                count,
                k -> Vectors.positiveOr(
                        Math.abs(Vectors.dot(weights, rows.get(k).equation())
                                - rows.get(k).equation()[weights.length]),
                        0)));
        double before = Vectors.norm(Vectors.of(
                count, k -> Vectors.positiveOr(Math.abs(rows.get(k).equation()[weights.length]), 0)));
        if (!Vectors.isFinite(weights) || !(left < LEFT * before)) {
            return labels;
        }
        Expr point = policy.problem().point();
        Expr change = basis.functions().dot(Expr.constant(weights));
        Program.Caller correction =
                new Program(List.of(point), List.of(change, Derivative.gradient(change, point))).caller();
        return IntStream.range(0, count)
                .mapToObj(k -> {
                    double[] at = chosen.get(k).point();
                    double[][] found = correction.call(at);
                    Snapshot seen = rows.get(k).seen();
                    return new Label(
                            at,
                            Vectors.of(at.length, i -> seen.gradient()[i] + found[1][i]),
                            seen.value() + found[0][0]);
                })
                .filter(Label::isFinite)
                .toList();
    }

    /** The rows of δ = ψ − Φ̂ on the target's boundary, beside the labels that lie in the target. */
    private Stream<double[]> boundary(List<Label> labels, RadialBasis basis, double typical) {
        Problem problem = policy.problem();
        if (!problem.hasTarget()) {
            return Stream.of();
        }
        Expr point = problem.point();
        Expr distance = policy.analysed().survey().boundaries().targetDistance(problem);
        Expr normal = Derivative.gradient(distance, point);
        Expr outward = normal.times(
                Expr.constant(Arrays.copyOf(policy.analysed().units().state(), point.size()))
                        .square());
        Program.Caller nearest = new Program(
                        List.of(point),
                        List.of(distance, point.minus(outward.times(distance.divide(normal.dot(outward))))))
                .caller();
        double[][] points = labels.stream()
                .map(one -> nearest.call(one.point()))
                .filter(found -> found[0][0] <= 0)
                .map(found -> found[1])
                .limit(MOST_ARRIVALS)
                .toArray(double[][]::new);
        Program.Caller there = new Program(
                        List.of(point),
                        List.of(basis.functions(), problem.formulas().terminal()))
                .caller();
        List<Snapshot> seen = Snapshot.of(policy, points, workers);
        return IntStream.range(0, points.length).mapToObj(k -> {
            double[][] found = there.call(points[k]);
            return RowMaker.row(
                    found[0],
                    found[1][0] - seen.get(k).value(),
                    1 / Math.hypot(typical, seen.get(k).value()));
        });
    }

    private List<Rows> rows(List<Label> labels, RadialBasis basis, double typical) {
        Problem problem = policy.problem();
        Expr point = problem.point();
        Expr direction = Expr.input(point.size());
        Expr slope = Derivative.pushForward(basis.functions(), direction, point);
        Program along = new Program(
                List.of(point, direction),
                List.of(basis.functions(), slope, Derivative.pushForward(slope, direction, point)));
        Program penalties = new Program(
                List.of(point), List.of(Penalty.of(policy.analysed()).times(penalty)));
        List<Snapshot> seen =
                Snapshot.of(policy, labels.stream().map(Label::point).toArray(double[][]::new), workers);
        ThreadLocal<RowMaker> makers = ThreadLocal.withInitial(() -> new RowMaker(
                policy,
                along.caller(),
                penalties.caller(),
                policy.loop().shock().caller(),
                new ItoTerm(policy),
                typical));
        return workers.map(labels.size(), k -> makers.get().at(labels.get(k), seen.get(k)));
    }

    /**
     * One thread's means to make rows.
     *
     * @param typical a magnitude of the value. Where that is far larger, errors count in proportion to it.
     */
    private record RowMaker(
            Policy policy,
            Program.Caller along,
            Program.Caller penalties,
            Program.Caller shock,
            ItoTerm ito,
            double typical) {
        Rows at(Label label, Snapshot seen) {
            double[] point = label.point();
            double discount = policy.problem().discount();
            double[][] drift = along.call(point, seen.flow());
            double[] operator = Vectors.of(drift[0].length, m -> discount * drift[0][m] - drift[1][m]);
            double rate = 1 / policy.analysed().times().time() + speed(seen.flow());
            int noises = policy.problem().noise().size();
            for (int j = 0; j < noises; j++) {
                double[] column = shock.call(point, seen.control(), Vectors.moved(new double[noises], j, 1))[0];
                double[] bend = along.call(point, column)[2];
                Arrays.setAll(operator, m -> operator[m] - bend[m] / 2);
                rate += Math.pow(speed(column), 2);
            }

            double size = Math.hypot(typical, seen.value());
            double residual =
                    seen.residual(discount) + ito.exact(point, seen) + penalties.call(point)[0][0];

            return new Rows(
                    seen,
                    row(operator, residual, 1 / (rate * size)),
                    row(drift[0], label.value() - seen.value(), LABEL_WEIGHT / size));
        }

        private double speed(double[] change) {
            double[] half = policy.analysed().units().state();
            return Vectors.norm(Vectors.of(half.length, i -> change[i] / half[i]));
        }

        private static double[] row(double[] coefficients, double right, double weight) {
            return Vectors.of(
                    coefficients.length + 1, m -> weight * (m < coefficients.length ? coefficients[m] : right));
        }
    }

    /** The least-squares weights of the basis. They are NaN if there are none. */
    private double[] solve(List<double[]> all, int size) {
        List<double[]> products = workers.map(size, i -> {
            double[] sum = new double[size + 1];
            for (double[] row : all) {
                double factor = row[i];
                for (int m = i; m <= size; m++) {
                    sum[m] += factor * row[m];
                }
            }
            return sum;
        });
        DMatrixRMaj normal = DMatrixRMaj.wrap(
                size,
                size,
                Vectors.of(
                        size * size,
                        k -> products.get(Math.min(k / size, k % size))[Math.max(k / size, k % size)]
                                * (k / size == k % size ? 1 + RIDGE : 1)));
        DMatrixRMaj weights = new DMatrixRMaj(size, 1);
        if (!CommonOps_DDRM.solveSPD(
                normal, DMatrixRMaj.wrap(size, 1, Vectors.of(size, i -> products.get(i)[size])), weights)) {
            weights.fill(Double.NaN);
        }
        return weights.getData();
    }
}
