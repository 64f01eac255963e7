package pilambda.internal.trajopt;

import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.integration.BatchIntegrator;
import pilambda.internal.integration.CostateOffset;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.labels.CostateIntegrator;
import pilambda.internal.labels.CostateStepper;
import pilambda.internal.labels.Penalty;
import pilambda.internal.labels.Rule;
import pilambda.internal.labels.Smoothing;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.ClosedLoop;
import pilambda.internal.policy.Policy;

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

    /** The search's radius at a goal, and its tolerances: for the state, and for the costate under a smooth law and across a switch. */
    private static final double RADIUS = 1e-6;

    private static final double TOLERANCE = 1e-5;
    private static final double COSTATE = 1e-3;
    private static final double SWITCHING_COSTATE = 3e-5;

    /**
     * A law that switches is smoothed for the search, so that the costate sees the feedback move each later switch. The result
     * is followed with the narrower width, which costs next to nothing.
     */
    public static final double SEARCH_WIDTH = 0.05;

    private static final double FINAL_WIDTH = 0.005;

    /** A barrier slows the approach to its limit, which the optimum does not. So the search has barriers this much faster. */
    private static final double HASTE = 8;

    private final AnalysedProblem analysed;
    private final Span span;
    private final ToDoubleFunction<Trajectory> cost;
    private final BatchIntegrator deployed;
    private final BatchIntegrator searching;
    private final CostateIntegrator costates;
    private final BatchIntegrator sharpened;

    private OpenLoop(Policy policy, Policy searched, Workers workers) {
        analysed = policy.analysed();
        span = Span.rough(analysed, analysed.times().duration(), RADIUS, TOLERANCE);
        cost = Detours.totals(policy);
        deployed = new BatchIntegrator(policy, workers);
        Policy smoothed = Smoothing.of(searched, SEARCH_WIDTH);
        searching = new BatchIntegrator(smoothed, workers);
        costates = new CostateIntegrator(smoothed, Rule.EXACT, 0, Penalty.Weights.NONE, workers);
        sharpened = new BatchIntegrator(Smoothing.of(searched, FINAL_WIDTH), workers);
    }

    /** Finds for each route how much the cost could be lowered from that of the closed loop. */
    public static Function<List<Detours.Route>, double[]> savings(Policy policy, Workers workers) {
        Policy searched = withFasterBarriers(policy);
        return routes -> {
            double[] savings = new double[routes.size()];
            workers.forEach(routes.size(), () -> {
                OpenLoop search = new OpenLoop(policy, searched, workers);
                return k -> savings[k] = search.saving(routes.get(k));
            });
            return savings;
        };
    }

    private static Policy withFasterBarriers(Policy policy) {
        AnalysedProblem analysed = policy.analysed();
        return analysed.problem().hasConstraints() && policy.loop().isGreedy()
                ? new Policy(
                        ClosedLoop.greedy(analysed, analysed.survey().withFasterBarriers(HASTE)),
                        policy.value(),
                        policy.softness())
                : policy.differentiable();
    }

    /** An offset with its trajectory, and the cost of that. */
    private record Trial(CostateOffset offset, Trajectory path, double cost) {}

    private Trial follow(BatchIntegrator integrator, double[] start, CostateOffset offset, Span how) {
        Trajectory path = integrator.follow(start, offset, how);
        return new Trial(offset, path, cost.applyAsDouble(path));
    }

    private double saving(Detours.Route route) {
        Trial own = follow(searching, route.start, CostateOffset.NONE, span);
        Trial detour = route.saving() > 0 ? follow(searching, route.start, route.push, span) : own;
        Trial best = improved(route.start, detour.cost() < own.cost() ? detour : own);
        return Double.isFinite(best.cost()) ? confirmed(route.start, best.offset(), own.cost() - best.cost()) : 0;
    }

    private Trial improved(double[] start, Trial first) {
        Trial best = first;
        double step = 1;
        for (int round = 0; round < ROUNDS && step > LEAST_STEP && Double.isFinite(best.cost()); round++) {
            CostateOffset target = costate(best.path(), best.offset());
            for (; step > LEAST_STEP; step /= 2) {
                Trial next = follow(searching, start, best.offset().toward(target, step), span);
                if (next.cost() < best.cost()) {
                    best = next;
                    step = Math.min(1, 2 * step);
                    break;
                }
            }
        }
        return best;
    }

    /** A search picks up the errors of its integrator, so both trajectories are followed again with real error control. */
    private double confirmed(double[] start, CostateOffset offset, double claimed) {
        Span strict = new Span(
                span.duration(),
                span.radius(),
                Span.attempts(analysed, Span.TOLERANCE).get(0),
                span.kind());
        Trial own = follow(deployed, start, CostateOffset.NONE, strict);
        Trial found = follow(sharpened, start, offset, strict);
        boolean stalled = Stream.of(own, found).anyMatch(one -> one.path().end() == Trajectory.End.STALLED);
        return stalled ? claimed : Vectors.positiveOr(own.cost() - found.cost(), 0);
    }

    private CostateOffset costate(Trajectory path, CostateOffset offset) {
        int count = Math.min(NODES, path.count());
        double[] times = Vectors.of(count, k -> path.time((int) ((long) k * path.count() / count)));
        CostateStepper stepper = new CostateStepper(
                analysed,
                path,
                times,
                costates.lastCorrections(path),
                analysed.structure().jumps() ? SWITCHING_COSTATE : COSTATE);
        costates.integrate(List.of(stepper), offset);
        return stepper.hasFailed() ? CostateOffset.NONE : new CostateOffset(times, stepper.corrections());
    }
}
