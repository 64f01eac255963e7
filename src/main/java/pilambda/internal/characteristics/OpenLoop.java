package pilambda.internal.characteristics;

import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Termination;

/**
 * Improves single closed-loop trajectories by successive approximation. The control becomes argmin H(x, λ̂(x) + ε(t)),
 * and ε(t) moves toward the trajectory's own costate less λ̂ for as long as the cost falls. The feedback through λ̂
 * keeps an unstable plant well conditioned; the result is an open-loop control for that one start.
 */
public final class OpenLoop {
    /** Successive approximation gains most in its first rounds, and is given up once its step is this short. */
    private static final int ROUNDS = 12;

    private static final double LEAST_STEP = 0.03;

    /** Nodes of the offset, which is enough for several to each swing. */
    private static final int NODES = 400;

    /** The search's radius at a goal, and its tolerances: for a smooth law, for a switch, and as a multiple for the costate. */
    private static final double RADIUS = 1e-6;

    private static final double SMOOTH = 1e-5;
    private static final double SWITCHING = 1e-4;
    private static final double COSTATE = 100;

    private OpenLoop() {}

    /** For each start, how much its cost could be lowered. NaN where the closed loop itself fails. */
    public static double[] savings(Policy policy, double[][] starts, Workers workers) {
        double[] savings = new double[starts.length];
        Span span = Span.rough(
                policy.plant(), policy.plant().analysis().duration(), RADIUS, policy.switches() ? SWITCHING : SMOOTH);
        workers.forEach(starts.length, () -> {
            BatchIntegrator integrator = new BatchIntegrator(policy, workers);
            return k -> savings[k] = saving(integrator, policy, new double[][] {starts[k]}, span);
        });
        return savings;
    }

    private static double saving(BatchIntegrator integrator, Policy policy, double[][] start, Span span) {
        Plant plant = policy.plant();
        CostateOffset offset = CostateOffset.NONE;
        integrator.setOffset(offset);
        Trajectory path = integrator.follow(start, span).get(0);
        ToDoubleFunction<Trajectory> cost = totals(policy);
        double first = cost.applyAsDouble(path);
        double step = 1;
        for (int round = 0; round < ROUNDS && step > LEAST_STEP && Double.isFinite(first); round++) {
            integrator.setOffset(offset);
            CostateOffset target = costate(integrator, plant, path, span);
            for (; step > LEAST_STEP; step /= 2) {
                CostateOffset trial = offset.toward(target, step);
                integrator.setOffset(trial);
                Trajectory next = integrator.follow(start, span).get(0);
                if (cost.applyAsDouble(next) < cost.applyAsDouble(path)) {
                    offset = trial;
                    path = next;
                    step = Math.min(1, 2 * step);
                    break;
                }
            }
        }
        double saving = first - cost.applyAsDouble(path);
        return saving > 0 && !policy.switches() ? confirmed(integrator, policy, start, span, offset, saving) : saving;
    }

    /** A search picks up the errors of its integrator, so both trajectories are followed again with real error control. */
    private static double confirmed(
            BatchIntegrator integrator,
            Policy policy,
            double[][] start,
            Span span,
            CostateOffset offset,
            double claimed) {
        Plant plant = policy.plant();
        ToDoubleFunction<Trajectory> cost = totals(policy);
        Span strict = new Span(
                span.duration(),
                span.radius(),
                Rollouts.attempts(plant, Rollouts.TOLERANCE).get(0),
                span.kind());
        List<Trajectory> paths = Stream.of(CostateOffset.NONE, offset)
                .map(tried -> {
                    integrator.setOffset(tried);
                    return integrator.follow(start, strict).get(0);
                })
                .toList();
        return paths.stream().anyMatch(path -> path.end() == Trajectory.End.STALLED)
                ? claimed
                : Math.max(0, cost.applyAsDouble(paths.get(0)) - cost.applyAsDouble(paths.get(1)));
    }

    private static CostateOffset costate(BatchIntegrator integrator, Plant plant, Trajectory path, Span span) {
        int count = Math.min(NODES, path.count());
        double[] times = Vectors.of(count, k -> path.time((int) ((long) k * path.count() / count)));
        CostateStepper stepper = new CostateStepper(
                plant,
                path,
                times,
                integrator.lastCorrections(path),
                COSTATE * span.accuracy().tolerance());
        integrator.label(List.of(stepper), Rule.EXACT, 0, Penalty.Weights.NONE);
        return stepper.hasFailed() ? CostateOffset.NONE : new CostateOffset(times, stepper.corrections());
    }

    /** A trajectory's cost less the value estimate at its start. It is infinite for one that fails, or breaks a constraint. */
    private static ToDoubleFunction<Trajectory> totals(Policy policy) {
        Violations violations = new Violations(policy);
        Function<double[][], List<Snapshot>> law = Snapshot.taker(policy);
        Termination.Tail terminal = Termination.terminalCost(policy.problem());
        return path -> {
            boolean arrived = path.end() == Trajectory.End.ARRIVED;
            if (path.end() == Trajectory.End.FAILED
                    || !violations.along(path).isKept()
                    || (!arrived && policy.plant().termination().mustArrive())) {
                return Double.POSITIVE_INFINITY;
            }
            double[] end = path.point(path.count() - 1);
            double surprise = arrived
                    ? terminal.cost(end, 0)
                            - law.apply(new double[][] {end}).get(0).value()
                    : 0;
            return path.lastTotal() + Math.exp(-policy.problem().discount() * path.duration()) * surprise;
        };
    }
}
