package pilambda.internal.evaluation;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import pilambda.internal.input.Words;
import pilambda.internal.labels.ItoTerm;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

/**
 * The paper's error measure: the mean absolute HJB residual on points of the
 * {@link pilambda.internal.survey.StateSampler}. They are the same for every model.
 *
 * @param mean over the points where it is finite
 * @param undefined the share of the others
 */
public record Residual(double mean, double undefined) {
    /**
     * The number of points for a residual that is reported. Each costs only an evaluation of the law and no trajectory,
     * so there can be many.
     */
    public static final int POINTS = 10_000;

    /**
     * Itô's term costs two gradients for each noise at each point. So the number of points is divided by the number of
     * noises, but not to fewer than this.
     */
    private static final int FEWEST = 16;

    public static Residual of(Policy policy, int count, Workers workers) {
        Problem problem = policy.problem();
        double[][] points = policy.analysed()
                .sampler()
                .points(
                        Math.max(
                                Math.min(count, FEWEST), count / problem.noise().size()),
                        Seeds.RESIDUAL);
        List<Snapshot> seen = Snapshot.of(policy, points, workers);
        double[] sizes = Vectors.of(points.length, k -> seen.get(k).residual(problem.discount()));
        workers.forEach(problem.hasNoise() ? points.length : 0, () -> {
            ItoTerm ito = problem.hasNoise() ? new ItoTerm(policy) : null;
            return k -> sizes[k] += requireNonNull(ito).exact(points[k], seen.get(k));
        });
        Arrays.setAll(sizes, k -> Math.abs(sizes[k]));
        return new Residual(
                Vectors.mean(sizes),
                (double) Arrays.stream(sizes)
                                .filter(size -> !Double.isFinite(size))
                                .count()
                        / Math.max(1, points.length));
    }

    public String describe() {
        return Words.number(mean)
                + (undefined > 0 && undefined < 1
                        ? " over the " + Words.percent(1 - undefined) + " of the points at which it is finite"
                        : "");
    }
}
