package pilambda.internal.legacy;

import java.util.List;
import java.util.SplittableRandom;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/** The random points at which some features, and the need for a convex value, were decided. */
final class Draws {
    static final long UNITS = 1;
    static final long STRUCTURE = 3;
    static final long FORMULAS = 20;

    /** A state and inputs anywhere in the ranges, at time 0. */
    static double[] uniform(Problem problem, SplittableRandom random) {
        return completed(problem, new double[0], random);
    }

    /** A row of the starts, or else any state, at time 0. */
    static double[] start(Problem problem, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        double[][] starts = problem.starts();
        return completed(problem, starts.length > 0 ? starts[random.nextInt(starts.length)] : new double[0], random);
    }

    private static double[] completed(Problem problem, double[] leading, SplittableRandom random) {
        List<Axis> axes = problem.layout().variables();
        return problem.layout()
                .point(
                        Vectors.of(
                                axes.size(),
                                i -> i < leading.length
                                        ? leading[i]
                                        : axes.get(i).middle() + axes.get(i).half() * random.nextDouble(-1, 1)),
                        0);
    }
}
