package pilambda.internal.training;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.characteristics.Characteristics;
import pilambda.internal.characteristics.Labels;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Span;
import pilambda.internal.characteristics.Trajectory;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.Normalisation;
import pilambda.internal.controller.ValueAnsatz;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Homogeneity;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.problem.Termination;

/** The scales that a network needs before its first fit: of its inputs from pilot runs, and of its output from labels. */
final class InitialScales {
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

    /** Labels crowd within this squared distance of a goal, and there say nothing about the value's size. */
    private static final double CROWDED = 0.1;

    /** The quantile of labels that counts as the value's size, and its cap in value units, for a first policy that is dear. */
    private static final double MOST_LABELS = 0.8;

    private static final double LARGEST_VALUE = 100;

    /** Before a target the first labels are mostly guidance, which fades. Then the cap is a few time scales. */
    private static final double GUIDED_VALUE = 3;

    private InitialScales() {}

    /** The ranges or the spread of the given starts, widened for any state that the control throws far beyond its own. */
    static Normalisation ofPoint(TrainingTask task, Policy start, Workers workers) {
        Problem problem = task.problem();
        boolean bounded = problem.controls().stream().allMatch(Axis::isBounded);
        // A policy that knows nothing does not move, so full control shows how far the state can go.
        boolean idle = !InitialPolicy.hasEstimate(task)
                && task.settings().start().formula() == null
                && bounded
                && !problem.hasTarget();
        List<Policy> pilots = List.of(idle ? Policy.fixed(task.plant(), problem.upperBounds()) : start);
        if (bounded
                && !problem.hasTarget()
                && task.plant().termination().isCertain()
                && task.plant().termination().tracker() == null) {
            // With no nominal trajectory, nothing says how far the optimal ones go before the horizon.
            pilots = List.of(
                    start,
                    Policy.fixed(task.plant(), problem.upperBounds()),
                    Policy.fixed(task.plant(), problem.lowerBounds()));
        }
        List<List<double[]>> reached =
                pilots.stream().map(pilot -> reached(pilot, workers)).toList();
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
        Plant plant = pilot.plant();
        boolean whole = plant.termination().isCertain();
        Span span = Span.rough(
                plant,
                whole
                        ? plant.analysis().duration()
                        : PILOT_TIME * plant.analysis().time(),
                0,
                PILOT_TOLERANCE);
        return new Characteristics(pilot, workers).follow(plant.sampler().starts(PILOTS, Seeds.PILOTS), span, path -> {
            if (path.end() == Trajectory.End.FAILED
                    || (plant.termination().mustArrive() && path.end() != Trajectory.End.ARRIVED)) {
                return new double[0];
            }
            return whole
                    ? Vectors.of(
                            plant.problem().dimension(),
                            i -> furthest(
                                    path, i, plant.problem().states().get(i).middle()))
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

    /** Noise before a horizon adds a large constant to the value, so the scale is the spread of what the network has to give. */
    private static Normalisation ofOutput(Network network, Labels labels) {
        ValueAnsatz ansatz = network.withNormalisation(network.normalisation().withValue(1, 0))
                .ansatz();
        Program.Caller parts =
                new Program(List.of(network.plant().problem().point()), List.of(ansatz.base(), ansatz.gain())).caller();
        double[] outputs = Vectors.of(labels.count(), k -> {
            double[][] at = parts.call(labels.point(k));
            return (labels.value(k) - at[0][0]) / at[1][0];
        });
        double middle = Vectors.median(outputs);
        double size = Vectors.quantile(Vectors.of(outputs.length, k -> Math.abs(outputs[k] - middle)), MOST_LABELS);
        return network.normalisation()
                .withValue(Vectors.positiveOr(size, network.plant().valueUnit()), Double.isNaN(middle) ? 0 : middle);
    }

    /** The normalisation with its value scale and offset taken from labels. */
    static Normalisation ofValue(Network network, Labels labels) {
        Plant plant = network.plant();
        Normalisation normalisation = network.normalisation();
        ValueAnsatz ansatz = network.ansatz();
        if (ansatz.isRelative()) {
            // Late starts far off a steep target have huge labels, so the size is that of the base at the first moment.
            Program.Caller spread = new Program(
                            List.of(plant.problem().point()),
                            List.of(ansatz.base().minus(ansatz.level()).abs()))
                    .caller();
            double size = Vectors.quantile(
                    Arrays.stream(plant.sampler().starts(PILOTS, Seeds.PILOTS))
                            .mapToDouble(start -> spread.call(start)[0][0])
                            .toArray(),
                    MOST_LABELS);
            return normalisation.withValue(Math.max(Vectors.positiveOr(size, 0), plant.valueUnit() / LARGEST_VALUE), 0);
        }
        Termination termination = plant.termination();
        if (termination.isCertain() && plant.problem().hasNoise() && Homogeneity.of(plant.outline()) == null) {
            return ofOutput(network, labels);
        }
        int[] spread = IntStream.range(0, labels.count())
                .filter(k -> termination.distance(labels.point(k)) > CROWDED)
                .toArray();
        double middle = spread.length == 0 || termination.isCertain()
                ? 0
                : Vectors.median(
                        Arrays.stream(spread).mapToDouble(labels::value).toArray());
        double size = Vectors.quantile(
                Arrays.stream(spread)
                        .mapToDouble(k -> Math.abs(labels.value(k) - termination.floor(labels.point(k), middle)))
                        .toArray(),
                MOST_LABELS);
        return normalisation.withValue(
                Math.min(
                        Vectors.positiveOr(size, plant.valueUnit()),
                        (termination instanceof Termination.AtTarget ? GUIDED_VALUE : LARGEST_VALUE)
                                * plant.valueUnit()),
                middle);
    }
}
