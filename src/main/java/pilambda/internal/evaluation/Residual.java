package pilambda.internal.evaluation;

import java.util.SplittableRandom;
import java.util.stream.Stream;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.problem.Vectors;

/** The paper's error measure: the mean absolute HJB residual on uniform points, which are the same for every model. */
public final class Residual {
    public static final int POINTS = 10_000;

    private Residual() {}

    /** Points where the problem is not defined are left out. */
    public static double mean(Policy policy, int count, Workers workers) {
        Problem problem = policy.problem();
        SplittableRandom random = new SplittableRandom(Seeds.RESIDUAL);
        double[][] points = Stream.generate(() -> at(problem, problem.drawUniform(random), random.nextDouble()))
                .limit(count)
                .toArray(double[][]::new);
        return Vectors.mean(Snapshot.of(policy, points, workers).stream()
                .mapToDouble(at -> Math.abs(at.residual(problem.discount())))
                .toArray());
    }

    private static double[] at(Problem problem, double[] state, double share) {
        return problem.layout().atShareOfTime(state, () -> share);
    }
}
