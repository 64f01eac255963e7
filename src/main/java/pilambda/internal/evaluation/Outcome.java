package pilambda.internal.evaluation;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import pilambda.internal.characteristics.Characteristics;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.characteristics.Span;
import pilambda.internal.characteristics.Trajectory;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.ProblemAnalysis;
import pilambda.internal.problem.Termination;

/**
 * How one start fared in closed loop. Costs have the internal sign.
 *
 * @param cost infinite if the trajectory failed
 * @param predicted the value estimate at the start
 * @param stabilised whether it ended at a goal; where the problem has none, whether it stayed finite
 * @param strayed whether it left the ranges on the way
 */
public record Outcome(double[] start, double cost, double predicted, boolean stabilised, boolean strayed) {

    /** Quick, for judging fits: its error is small only in proportion to the policy's HJB residual. */
    public static List<Outcome> estimate(Policy policy, double[][] starts, double tolerance, Workers workers) {
        ProblemAnalysis analysis = policy.plant().analysis();
        return run(
                policy,
                starts,
                new Span(analysis.duration(), analysis.lqr() == null ? 1e-8 : 1e-5, tolerance, true),
                workers);
    }

    /** Accurate, and independent of the value estimate. */
    public static List<Outcome> measure(Policy policy, double[][] starts, Workers workers) {
        Plant plant = policy.plant();
        double duration = plant.analysis().duration() * (plant.termination().hasGoal() ? 2 : 1.5);
        return run(policy, starts, new Span(duration, 1e-8, plant.structure().jumps() ? 1e-5 : 1e-7, false), workers);
    }

    private record Ending(double[] point, double time, double total, boolean failed, boolean strayed) {}

    private static List<Outcome> run(Policy policy, double[][] starts, Span span, Workers workers) {
        Problem problem = policy.problem();
        ProblemAnalysis analysis = policy.plant().analysis();
        List<Ending> endings = new Characteristics(policy, workers).follow(starts, span, path -> {
            int last = path.count() - 1;
            boolean strayed = IntStream.rangeClosed(0, last).anyMatch(k -> !problem.contains(path.point(k), 1));
            return last < 0
                    ? new Ending(starts[0], 0, 0, true, true)
                    : new Ending(
                            path.point(last),
                            path.time(last),
                            path.total(last),
                            path.end() == Trajectory.End.FAILED,
                            strayed);
        });
        List<Snapshot> first = Snapshot.of(policy, starts, workers);
        List<Snapshot> last =
                Snapshot.of(policy, endings.stream().map(Ending::point).toArray(double[][]::new), workers);
        Termination.Tail tail = analysis.termination().tail();
        return IntStream.range(0, starts.length)
                .mapToObj(k -> {
                    Ending end = endings.get(k);
                    boolean near = analysis.termination().distance(end.point()) < Termination.AtGoal.NEAR;
                    double rest = tail.cost(
                            end.point(),
                            problem.discount() > 0
                                    ? last.get(k).cost() / problem.discount()
                                    : last.get(k).cost() * (span.duration() - end.time()));
                    double weight = Math.exp(-problem.discount() * end.time());
                    double cost = end.total()
                            + weight * rest
                            + (span.residual()
                                    ? first.get(k).value()
                                            - weight * last.get(k).value()
                                    : 0);
                    boolean failed = end.failed() || !Double.isFinite(cost);
                    return new Outcome(
                            starts[k],
                            failed ? Double.POSITIVE_INFINITY : cost,
                            first.get(k).value(),
                            !failed && (near || !analysis.termination().hasGoal()),
                            end.strayed());
                })
                .toList();
    }

    public static double share(List<Outcome> outcomes, Predicate<Outcome> test) {
        return (double) outcomes.stream().filter(test).count() / outcomes.size();
    }

    /** The mean cost, which is infinite if any start failed. */
    public static double meanCost(List<Outcome> outcomes) {
        return outcomes.stream().mapToDouble(Outcome::cost).average().orElse(Double.NaN);
    }
}
