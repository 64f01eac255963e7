package pilambda.internal.training;

import java.util.Arrays;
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
    /** Pilot runs only size the inputs, so they are few, rough, and last two time scales. */
    private static final int PILOTS = 48;

    private static final double PILOT_TOLERANCE = 1e-2;
    private static final double PILOT_TIME = 2;

    /** Quantiles: where most pilots end, with runaways left out, and where nearly all given starts lie. */
    private static final double MOST_PILOTS = 0.7;

    private static final double NEARLY_ALL = 0.95;

    /** In half-ranges: a state's scale is widened if pilots end beyond the first, up to the second. */
    private static final double FAR = 2;

    private static final double WIDEST = 10;

    /** Given starts narrow a scale by no more than this factor, since the rest of the range must be covered too. */
    private static final double NARROWING = 3;

    private InputScale() {}

    /** The ranges or the spread of the given starts, widened for any state that the control throws far beyond its own. */
    static Normalisation of(TrainingTask task, Policy start, Workers workers) {
        Problem problem = task.problem();
        boolean bounded = problem.controls().stream().allMatch(Axis::isBounded);
        // A policy that knows nothing does not move, so full control shows how far the state can go.
        boolean idle = !InitialPolicy.hasEstimate(task)
                && task.settings().start().formula() == null
                && bounded
                && !problem.hasTarget();
        List<Policy> pilots = List.of(idle ? Policy.fixed(task.analysed(), problem.upperBounds()) : start);
        if (bounded
                && !problem.hasTarget()
                && task.analysed().termination().hasFixedHorizon()
                && task.recipe().analysis().tracker() == null) {
            // With no nominal trajectory, nothing says how far the optimal ones go before the horizon.
            pilots = List.of(
                    start,
                    Policy.fixed(task.analysed(), problem.upperBounds()),
                    Policy.fixed(task.analysed(), problem.lowerBounds()));
        }
        List<List<double[]>> reached = pilots.stream()
                .map(pilot -> task.uses(Mechanism.PILOT_RUNS) ? reached(pilot, workers) : List.<double[]>of())
                .toList();
        return Normalisation.of(
                problem,
                Vectors.of(
                        problem.dimension(),
                        i -> reached.stream()
                                .mapToDouble(points -> width(problem, i, points))
                                .max()
                                .orElseThrow()));
    }

    /** Where each pilot run gets to. One that ends at a horizon may be on its way back, so it gives its furthest places. */
    private static List<double[]> reached(Policy pilot, Workers workers) {
        AnalysedProblem analysed = pilot.analysed();
        boolean whole = analysed.termination().hasFixedHorizon();
        Span span = Span.rough(
                analysed,
                whole
                        ? analysed.times().duration()
                        : PILOT_TIME * analysed.times().time(),
                0,
                PILOT_TOLERANCE);
        return Rollouts.of(pilot, workers).follow(analysed.sampler().starts(PILOTS, Seeds.PILOTS), span, path -> {
            if (path.end() == Trajectory.End.FAILED
                    || (analysed.termination().mustArrive() && path.end() != Trajectory.End.ARRIVED)) {
                return new double[0];
            }
            return whole
                    ? Vectors.of(
                            analysed.problem().dimension(),
                            i -> furthest(
                                    path, i, analysed.problem().states().get(i).middle()))
                    : path.point(path.count() - 1);
        });
    }

    private static double furthest(Trajectory path, int i, double centre) {
        return IntStream.range(0, path.count())
                .mapToDouble(k -> path.at(k, i))
                .reduce((a, b) -> Math.abs(b - centre) > Math.abs(a - centre) ? b : a)
                .orElseThrow();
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
}
