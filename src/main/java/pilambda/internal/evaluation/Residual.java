package pilambda.internal.evaluation;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

/**
 * The paper's error measure: the mean absolute HJB residual on uniform points that are neither forbidden nor in the target. They are the same for every model.
 *
 * @param mean over the points where it is finite
 * @param undefined the share of the others
 */
public record Residual(double mean, double undefined) {
    public static final int POINTS = 10_000;

    /** Draws for each point wanted, where few are allowed. */
    private static final int MOST_DRAWS = 20;

    public static Residual of(Policy policy, int count, Workers workers) {
        Problem problem = policy.problem();
        SplittableRandom random = new SplittableRandom(Seeds.RESIDUAL);
        double[][] points = Stream.generate(() -> draw(problem, random))
                .limit((long) MOST_DRAWS * count)
                .filter(policy.plant().domain())
                .limit(count)
                .toArray(double[][]::new);
        double[] sizes = Snapshot.of(policy, points, workers).stream()
                .mapToDouble(at -> Math.abs(at.residual(problem.discount())))
                .toArray();
        return new Residual(
                Vectors.mean(sizes),
                (double) Arrays.stream(sizes)
                                .filter(size -> !Double.isFinite(size))
                                .count()
                        / Math.max(1, points.length));
    }

    private static double[] draw(Problem problem, SplittableRandom random) {
        double[] state = problem.drawUniform(random);
        double share = random.nextDouble();
        return problem.layout().atShareOfTime(state, () -> share);
    }

    public String describe() {
        return Words.number(mean)
                + (undefined > 0 ? ", but not finite at " + Words.percent(undefined) + " of the points" : "");
    }
}
