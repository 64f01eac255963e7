package pilambda.internal.training;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.value.Normalisation;

/** Sets the scale of a network's inputs before its first fit, from the starts and from some pilot runs. */
final class InputScale {
    /**
     * The number of pilot runs, which are trial trajectories that show how far the states go. They only set a scale, so
     * few are enough.
     */
    private static final int PILOTS = 48;

    /** The integrator's tolerance in a pilot run. It is loose for the same reason. */
    private static final double PILOT_TOLERANCE = 1e-2;

    /**
     * A pilot run lasts this many {@link pilambda.internal.analysis.TimeScales#time time scales}, which covers the main
     * transient. With a fixed horizon, it runs to the end instead.
     */
    private static final double PILOT_TIME = 2;

    /**
     * How far the pilots take a state is this quantile of their distances from the centre of its range. That leaves out
     * a minority that runs away.
     */
    private static final double MOST_PILOTS = 0.7;

    /**
     * If the user lists the starts, a state's scale is this quantile of their distances from the centre, which leaves
     * out a few outliers.
     */
    private static final double NEARLY_ALL = 0.95;

    /**
     * If the pilots take a state further than this many half-ranges, its scale is widened to that distance. The network
     * copes with a smaller excursion as it is.
     */
    private static final double FAR = 2;

    /** A scale is widened to at most this many half-ranges, so that the network can still resolve the range itself. */
    private static final double WIDEST = 10;

    /** Given starts narrow a scale by no more than this factor, since the rest of the range must be covered too. */
    private static final double NARROWING = 3;

    private InputScale() {}

    /**
     * The normalisation of the network's inputs. A state's scale is half its range, or the spread of the starts if the
     * user lists them. It is widened if the pilot runs take that state far outside its range.
     */
    static Normalisation of(TrainingTask task, Policy start, Workers workers) {
        return normalisation(
                task.problem(), task.uses(Mechanism.PILOT_RUNS) ? reached(pilot(task, start), workers) : List.of());
    }

    /**
     * The policy of a flat value does nothing, and so does not show how far later ones will take the state. If that is
     * all there is to start from, the pilots hold the controls at their upper bounds.
     */
    private static Policy pilot(TrainingTask task, Policy start) {
        Problem problem = task.problem();
        boolean idle = !InitialPolicy.hasEstimate(task)
                && task.settings().start().formula() == null
                && !task.uses(Mechanism.RIVAL_POLICIES);
        return idle && !problem.hasTarget() && problem.controls().stream().allMatch(Axis::isBounded)
                ? Policy.fixed(task.analysed(), problem.upperBounds())
                : start;
    }

    private static Normalisation normalisation(Problem problem, List<double[]> reached) {
        return Normalisation.of(problem, Vectors.of(problem.dimension(), i -> width(problem, i, reached)));
    }

    /** Each state's furthest value in each pilot run. A run that failed, or missed a target that it had to reach, says nothing. */
    private static List<double[]> reached(Policy pilot, Workers workers) {
        AnalysedProblem analysed = pilot.analysed();
        double duration = analysed.termination().hasFixedHorizon()
                ? analysed.times().duration()
                : PILOT_TIME * analysed.times().time();
        Span span = Span.rough(analysed, duration, 0, PILOT_TOLERANCE);
        return Rollouts.of(pilot, workers).follow(analysed.sampler().starts(PILOTS, Seeds.PILOTS), span, path -> {
            boolean lost = path.end() == Trajectory.End.FAILED
                    || (analysed.termination().mustArrive() && path.end() != Trajectory.End.ARRIVED);
            return lost
                    ? new double[0]
                    : furthest(
                            analysed.problem(),
                            IntStream.range(0, path.count())
                                    .mapToObj(path::point)
                                    .toList());
        });
    }

    /** For each state, its value that is furthest from the centre of its range. */
    private static double[] furthest(Problem problem, List<double[]> points) {
        return Vectors.of(problem.dimension(), i -> {
            double centre = problem.states().get(i).middle();
            return Collections.max(points, Comparator.comparingDouble(point -> Math.abs(point[i] - centre)))[i];
        });
    }

    private static double width(Problem problem, int i, List<double[]> reached) {
        Axis axis = problem.states().get(i);
        double far = spread(reached.stream(), i, axis, MOST_PILOTS);
        if (far > FAR * axis.half()) {
            return Math.min(far, WIDEST * axis.half());
        }
        double given = spread(Arrays.stream(problem.starts()), i, axis, NEARLY_ALL);
        return Double.isNaN(given) ? axis.half() : Math.max(given, axis.half() / NARROWING);
    }

    private static double spread(Stream<double[]> points, int i, Axis axis, double share) {
        return Vectors.quantile(
                points.filter(point -> point.length > 0)
                        .mapToDouble(point -> Math.abs(point[i] - axis.middle()))
                        .toArray(),
                share);
    }

    /** The same, with optimal trajectories in place of the pilot runs. */
    static Normalisation along(Problem problem, List<Extremal> extremals) {
        return normalisation(
                problem,
                extremals.stream()
                        .map(one -> furthest(problem, one.demonstration().points()))
                        .toList());
    }
}
