package pilambda.internal.evaluation;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntFunction;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Rollouts;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.characteristics.Span;
import pilambda.internal.characteristics.Trajectory;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Accuracy;
import pilambda.internal.numerics.Ode;
import pilambda.internal.numerics.Spline;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Plant;

/**
 * A user's test of success, run from each start. Conditions are graphs of the point that are positive where they hold.
 *
 * @param period how long each control is held, as by a digital controller; 0 for continuous feedback
 * @param held for how long in total {@code hold} must be met
 */
public record Criterion(double[][] starts, double duration, double period, Expr hold, double held, Expr always) {
    private static final int SAMPLES = 4000;

    public int successes(Policy policy, Workers workers) {
        Program conditions = new Program(List.of(policy.problem().point()), List.of(hold, always));
        if (period == 0 || policy.loop().scenario().period() > 0) {
            List<Boolean> results = new Rollouts(policy, Rollouts.TOLERANCE, workers)
                    .follow(starts, duration, 0, Span.Kind.ACTUAL, (path, precise) -> {
                        double[] point = new double[policy.problem().pointSize()];
                        return path.end() != Trajectory.End.FAILED
                                && isMet(conditions.caller(), SAMPLES, k -> {
                                    path.interpolate((k + 0.5) / SAMPLES * path.duration(), point);
                                    return point;
                                });
                    });
            return (int) results.stream().filter(met -> met).count();
        }
        Program flow = new Program(
                List.of(policy.problem().point(), policy.problem().control()),
                List.of(policy.problem().dynamics().flow()));
        AtomicInteger count = new AtomicInteger();
        workers.forEach(starts.length, () -> {
            Function<double[][], List<Snapshot>> law = Snapshot.taker(policy);
            Program.Caller rates = flow.caller();
            return start -> {
                double[][] now = {starts[start]};
                boolean met = isMet(conditions.caller(), (int) Math.round(duration / period), unused -> {
                    now[0] = hold(
                            policy.plant(), rates, now[0], law.apply(now).get(0).control());
                    return now[0];
                });
                count.addAndGet(met ? 1 : 0);
            };
        });
        return count.get();
    }

    /** The point one period later, with the control held. It is NaN if the plant fails on the way. */
    private double[] hold(Plant plant, Program.Caller rates, double[] point, double[] control) {
        double[] sizes = Axis.collect(plant.problem().layout().axes(), Axis::half);
        for (Accuracy accuracy : Rollouts.attempts(plant, Rollouts.TOLERANCE)) {
            Spline path = Ode.solve(
                    (t, x) -> rates.call(x, control)[0],
                    point,
                    period,
                    x -> Vectors.of(sizes.length, i -> sizes[i] + Math.abs(x[i] - point[i])),
                    accuracy);
            if (path != null) {
                return path.last().value();
            }
        }
        return Vectors.of(point.length, unused -> Double.NaN);
    }

    private boolean isMet(Program.Caller conditions, int samples, IntFunction<double[]> next) {
        int inside = 0;
        for (int k = 0; k < samples; k++) {
            double[] point = next.apply(k);
            double[][] met = conditions.call(point);
            if (!(met[1][0] > 0) || !Vectors.isFinite(point)) {
                return false;
            }
            inside += met[0][0] > 0 ? 1 : 0;
        }
        return inside >= held / duration * samples - 1e-9;
    }
}
