package pilambda.internal.evaluation;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.IntFunction;
import pilambda.internal.characteristics.Characteristics;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.characteristics.Span;
import pilambda.internal.characteristics.Trajectory;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.problem.Vectors;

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
        if (period == 0) {
            List<Boolean> results = new Characteristics(policy, workers)
                    .follow(starts, new Span(duration, 0, 1e-5, false), path -> {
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
                    now[0] = step(rates, now[0], law.apply(now).get(0));
                    return now[0];
                });
                count.addAndGet(met ? 1 : 0);
            };
        });
        return count.get();
    }

    /** One classical Runge-Kutta step over the period, with the control held. */
    private double[] step(Program.Caller rates, double[] x, Snapshot at) {
        double[] a = at.flow();
        double[] b = rates.call(Vectors.of(x.length, i -> x[i] + period / 2 * a[i]), at.control())[0];
        double[] c = rates.call(Vectors.of(x.length, i -> x[i] + period / 2 * b[i]), at.control())[0];
        double[] d = rates.call(Vectors.of(x.length, i -> x[i] + period * c[i]), at.control())[0];
        return Vectors.of(x.length, i -> x[i] + period / 6 * (a[i] + 2 * b[i] + 2 * c[i] + d[i]));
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
