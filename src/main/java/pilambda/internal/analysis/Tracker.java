package pilambda.internal.analysis;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.numerics.Spline;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.riccati.Nominal;
import pilambda.internal.riccati.RiccatiSweeps;
import pilambda.internal.riccati.TimeVaryingLqr;
import pilambda.internal.survey.Survey;
import pilambda.internal.trajopt.OptimalTrajectory;
import pilambda.internal.trajopt.Precision;
import pilambda.internal.trajopt.TrajectoryOptimiser;

/** Finds the {@link TimeVaryingLqr} of a finite horizon, about the optimal trajectory from a central start. Noise is left out of that. */
final class Tracker {
    /** The table grows with the square of the dimension, and beyond this it costs many times what the network does. */
    private static final int MOST_STATES = 32;

    /** The nominal should take the best route, but every command that analyses the problem waits for it. */
    private static final int GUESSES = 8;

    /** The control at a node is the mean of those this share of an interval before and after it, since it may jump there. */
    private static final double BESIDE = 1e-6;

    private Tracker() {}

    /**
     * Null if no solution is found.
     *
     * @param time the problem's time scale
     */
    static @Nullable TimeVaryingLqr of(Survey given, double time, double[][] starts) {
        Survey survey = given.inputsAsStates();
        Problem problem = survey.reduced().posed();
        if (problem.dimension() > MOST_STATES) {
            return null;
        }
        TrajectoryOptimiser optimiser = new TrajectoryOptimiser(problem, survey.units(), () -> {
            throw new IllegalStateException("the horizon is finite");
        });
        double[] start = problem.layout().point(centre(problem, starts), 0);
        OptimalTrajectory found = optimiser
                .attempt(start, null, GUESSES, Precision.CENTRAL, () -> {})
                .found();
        return new RiccatiSweeps(survey, time).solve(found == null ? still(survey, start) : nominal(found));
    }

    private static double[] centre(Problem problem, double[][] starts) {
        double[] wanted = problem.manoeuvre().start();
        return Vectors.of(
                problem.dimension(),
                i -> !Double.isNaN(wanted[i])
                        ? wanted[i]
                        : problem.starts().length == 0
                                ? problem.states().get(i).middle()
                                : Vectors.median(Vectors.of(starts.length, k -> starts[k][i])));
    }

    /** Without noise there may be no optimum. A linear-quadratic problem has the same Riccati solution about any trajectory. */
    private static Nominal still(Survey survey, double[] start) {
        double[] ends = {0, survey.problem().horizon()};
        double[] state = Arrays.copyOf(start, survey.problem().dimension());
        double[] rest = survey.units().rest();
        return new Nominal(
                Spline.through(ends, List.of(state, state)), Spline.through(ends, List.of(rest, rest)), 0, null);
    }

    private static Nominal nominal(OptimalTrajectory found) {
        double[] nodes = found.nodes();
        int last = nodes.length - 1;
        List<double[]> controls = IntStream.rangeClosed(0, last)
                .mapToObj(k -> {
                    double[] before = found.control(nodes[k] - BESIDE * (nodes[k] - nodes[Math.max(k - 1, 0)]));
                    double[] after = found.control(nodes[k] + BESIDE * (nodes[Math.min(k + 1, last)] - nodes[k]));
                    return Vectors.of(before.length, j -> (before[j] + after[j]) / 2);
                })
                .toList();
        if (found.barrier() == 0) {
            return new Nominal(found.path(), Spline.through(nodes, controls), 0, null);
        }
        List<double[]> expansion = Arrays.stream(nodes)
                .mapToObj(time -> Vectors.join(found.costate(time), new double[] {found.costToGo(time)}))
                .toList();
        return new Nominal(
                found.path(), Spline.monotone(nodes, controls), found.barrier(), Spline.through(nodes, expansion));
    }
}
