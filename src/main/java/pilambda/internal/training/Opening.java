package pilambda.internal.training;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.characteristics.Characteristics;
import pilambda.internal.characteristics.ClosedLoop;
import pilambda.internal.characteristics.Labels;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.characteristics.Span;
import pilambda.internal.characteristics.Trajectory;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.controller.CompiledValue;
import pilambda.internal.controller.Envelope;
import pilambda.internal.controller.Frame;
import pilambda.internal.controller.Network;
import pilambda.internal.controller.ValueFunction;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Vectors;

/** The starting policy, and the scales that a network needs before its first fit. */
public final class Opening {
    private static final int PILOTS = 48;

    private final Job job;
    private final Plant plant;
    private final ClosedLoop greedy;
    private final ValueFunction value;

    Opening(Job job, ClosedLoop greedy) {
        this.job = job;
        this.plant = job.plant();
        this.greedy = greedy;
        Expr point = plant.problem().point();
        Iterate earlier = job.warmStart();
        value = new CompiledValue(
                point,
                earlier == null
                        ? Envelope.start(plant, job.usesRiccati())
                        : Graphs.substitute(
                                earlier.network().value(earlier.weights()),
                                Map.of(earlier.network().plant().problem().point(), point)));
    }

    /** Whether the starting value says anything about the cost to go. */
    boolean hasEstimate() {
        return job.warmStart() != null || (job.usesRiccati() && plant.survey().lqr() != null);
    }

    Policy policy(double smoothing) {
        Expr formula = job.settings().initialPolicy();
        double[] none = new double[plant.problem().controls().size()];
        if (formula != null && job.warmStart() == null) {
            return new Policy(ClosedLoop.fixed(plant, formula), value, none);
        }
        return policy(value, smoothing);
    }

    Policy policy(ValueFunction estimate, double smoothing) {
        return new Policy(
                greedy,
                estimate,
                softness(
                        new Policy(
                                greedy,
                                estimate,
                                new double[plant.problem().controls().size()]),
                        smoothing));
    }

    /** A warm start's weights in this problem's network, if the two have the same form. Otherwise it gives only the first policy. */
    @Nullable
    Iterate carried() {
        Iterate earlier = job.warmStart();
        if (earlier == null || !earlier.network().architecture().equals(job.architecture())) {
            return null;
        }
        Network old = earlier.network();
        Network network = new Network(plant, job.architecture(), old.frame(), job.usesRiccati());
        boolean alike = old.riccati() == network.riccati()
                && old.plant().survey().attracting() == plant.survey().attracting()
                && earlier.weights().length == network.layout().count();
        return alike ? new Iterate(network, earlier.weights()) : null;
    }

    /** The softness for a policy, from its own gradients at typical starts. */
    public static double[] softness(Policy policy, double share) {
        if (!policy.plant().structure().jumps()) {
            return new double[policy.problem().controls().size()];
        }
        double[][] points = policy.problem().drawStarts(PILOTS, 9);
        return softness(
                policy.plant(),
                points,
                Snapshot.taker(policy).apply(points).stream()
                        .map(Snapshot::gradient)
                        .toArray(double[][]::new),
                share);
    }

    /** The penalty under which each jumping control saturates once its switching function is this share of typical. */
    static double[] softness(Plant plant, double[][] points, double[][] gradients, double share) {
        boolean[] flat = plant.structure().flat();
        if (!plant.structure().jumps()) {
            return new double[flat.length];
        }
        Probe probe = new Probe(plant.problem());
        List<double[]> slopes = IntStream.range(0, points.length)
                .mapToObj(k -> probe.at(points[k], plant.steadyControl(), gradients[k], 1)
                        .byControl())
                .toList();
        return Vectors.of(flat.length, j -> {
            double size = plant.units().control()[j];
            double typical = Vectors.quantile(
                    slopes.stream().mapToDouble(slope -> Math.abs(slope[j])).toArray(), 0.6);
            return flat[j] ? share * Vectors.positiveOr(typical, plant.units().cost() / size) / size : 0;
        });
    }

    /** The ranges or the spread of the given starts, widened for any state that the control throws far beyond its own. */
    Frame frame(Policy start, Workers workers) {
        Problem problem = plant.problem();
        double[][] starts = problem.drawStarts(PILOTS, 9);
        boolean pushed = !hasEstimate()
                && job.settings().initialPolicy() == null
                && problem.controls().stream().allMatch(Axis::isBounded);
        Policy pilot = pushed ? Policy.fixed(plant, problem.upperBounds()) : start;
        List<double[]> reached = new Characteristics(pilot, workers)
                .follow(
                        starts,
                        new Span(2 * plant.survey().time(), 0, 1e-2, true),
                        path -> path.end() == Trajectory.End.FAILED ? new double[0] : path.point(path.count() - 1));
        return Frame.of(problem, Vectors.of(problem.dimension(), i -> {
            Axis axis = problem.states().get(i);
            double far = Vectors.quantile(
                    reached.stream()
                            .filter(point -> point.length > 0)
                            .mapToDouble(point -> Math.abs(point[i] - axis.middle()))
                            .toArray(),
                    0.7);
            double given = Vectors.quantile(
                    Arrays.stream(problem.starts())
                            .mapToDouble(point -> Math.abs(point[i] - axis.middle()))
                            .toArray(),
                    0.95);
            return far > 2 * axis.half()
                    ? Math.min(far, 10 * axis.half())
                    : Double.isNaN(given) ? axis.half() : Math.max(given, axis.half() / 3);
        }));
    }

    /** The frame with its value scale and offset taken from labels. */
    Frame sized(Frame frame, Labels labels) {
        // Labels crowd around a goal, and there say nothing about the value's size.
        double[] values = IntStream.range(0, labels.count())
                .filter(k -> plant.survey().distance(plant.problem().states(), labels.point(k)) > 0.1)
                .mapToDouble(labels::value)
                .toArray();
        double middle = values.length == 0 || plant.problem().isFinite() ? 0 : Vectors.quantile(values, 0.5);
        double unit = plant.units().cost() * plant.survey().time();
        double floor =
                plant.survey().attracting() ? plant.survey().equilibria().get(0).value() : middle;
        double size = Vectors.quantile(
                Arrays.stream(values).map(label -> Math.abs(label - floor)).toArray(), 0.8);
        return frame.withValue(Math.min(Vectors.positiveOr(size, unit), 100 * unit), middle);
    }
}
