package pilambda.internal.characteristics;

import java.util.List;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Vectors;

/**
 * Improves single closed-loop trajectories by successive approximation. The control becomes argmin H(x, λ̂(x) + ε(t)),
 * and ε(t) moves toward the trajectory's own costate less λ̂ for as long as the cost falls. The feedback through λ̂
 * keeps an unstable plant well conditioned; the result is an open-loop control for that one start.
 */
public final class OpenLoop {
    private static final int ROUNDS = 12;
    private static final int NODES = 400;
    private static final double LEAST_STEP = 0.03;

    private OpenLoop() {}

    /** For each start, how much its cost could be lowered. NaN where the closed loop itself fails. */
    public static double[] savings(Policy policy, double[][] starts, Workers workers) {
        double[] savings = new double[starts.length];
        Span span = new Span(
                policy.plant().analysis().duration(),
                1e-6,
                policy.plant().structure().jumps() ? 1e-4 : 1e-5,
                true);
        workers.forEach(starts.length, () -> {
            BatchIntegrator integrator = new BatchIntegrator(policy, workers);
            return k -> savings[k] = saving(integrator, policy.plant(), new double[][] {starts[k]}, span);
        });
        return savings;
    }

    private static double saving(BatchIntegrator integrator, Plant plant, double[][] start, Span span) {
        CostateOffset offset = CostateOffset.NONE;
        integrator.setOffset(offset);
        Trajectory path = integrator.follow(start, span).get(0);
        double first = total(path);
        double step = 1;
        for (int round = 0; round < ROUNDS && step > LEAST_STEP && Double.isFinite(first); round++) {
            integrator.setOffset(offset);
            CostateOffset target = costate(integrator, plant, path, span);
            for (; step > LEAST_STEP; step /= 2) {
                CostateOffset trial = offset.toward(target, step);
                integrator.setOffset(trial);
                Trajectory next = integrator.follow(start, span).get(0);
                if (total(next) < total(path)) {
                    offset = trial;
                    path = next;
                    step = Math.min(1, 2 * step);
                    break;
                }
            }
        }
        return first - total(path);
    }

    private static CostateOffset costate(BatchIntegrator integrator, Plant plant, Trajectory path, Span span) {
        int count = Math.min(NODES, path.count());
        double[] times = Vectors.of(count, k -> path.time((int) ((long) k * path.count() / count)));
        CostateStepper stepper = new CostateStepper(plant, path, times, 100 * span.tolerance());
        integrator.label(List.of(stepper), Rule.EXACT, 0);
        return stepper.hasFailed() ? CostateOffset.NONE : new CostateOffset(times, stepper.corrections());
    }

    private static double total(Trajectory path) {
        return path.end() == Trajectory.End.FAILED ? Double.POSITIVE_INFINITY : path.total(path.count() - 1);
    }
}
