package pilambda.internal.evaluation;

import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.characteristics.Characteristics;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.characteristics.Span;
import pilambda.internal.characteristics.Trajectory;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Termination;

/**
 * A quick estimate of closed-loop costs, for judging fits: the value estimate plus the integral of the HJB residual. Its
 * error is small only in proportion to that residual, and a wrong network can fool it. No such figure is reported.
 */
public final class CostEstimate {
    /** The squared distance from a goal at which a trajectory ends: the first if a Riccati solution takes over there. */
    private static final double RICCATI_RADIUS = 1e-5;

    private static final double PLAIN_RADIUS = 1e-8;

    private record Ending(double[] point, double time, double total, Trajectory.End reason) {}

    private CostEstimate() {}

    public static List<Outcome> of(Policy policy, double[][] starts, double tolerance, Workers workers) {
        Plant plant = policy.plant();
        double discount = plant.problem().discount();
        Span span = Span.rough(
                plant,
                plant.analysis().duration(),
                plant.analysis().lqr() == null ? PLAIN_RADIUS : RICCATI_RADIUS,
                tolerance);
        List<Ending> endings = new Characteristics(policy, workers)
                .follow(
                        starts,
                        span,
                        path -> new Ending(path.lastPoint(starts[0]), path.duration(), path.lastTotal(), path.end()));
        List<Snapshot> first = Snapshot.of(policy, starts, workers);
        List<Snapshot> last =
                Snapshot.of(policy, endings.stream().map(Ending::point).toArray(double[][]::new), workers);
        Termination.Tail tail = plant.termination().tail();
        return IntStream.range(0, starts.length)
                .mapToObj(k -> {
                    Ending end = endings.get(k);
                    double running = last.get(k).cost();
                    double rest = tail.cost(
                            end.point(), discount > 0 ? running / discount : running * (span.duration() - end.time()));
                    double weight = Math.exp(-discount * end.time());
                    double cost = end.total()
                            + weight * rest
                            + (first.get(k).value() - weight * last.get(k).value());
                    boolean failed = end.reason() == Trajectory.End.FAILED || !Double.isFinite(cost);
                    boolean settled =
                            end.reason() == Trajectory.End.SETTLED || Outcome.hasSettled(plant, end.point(), running);
                    return Outcome.estimated(
                            starts[k],
                            failed ? Double.POSITIVE_INFINITY : cost,
                            first.get(k).value(),
                            !failed && settled);
                })
                .toList();
    }
}
