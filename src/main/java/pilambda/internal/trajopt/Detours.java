package pilambda.internal.trajopt;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Goal;
import pilambda.internal.integration.BatchIntegrator;
import pilambda.internal.integration.CostateOffset;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.integration.Violations;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.problem.Probe;
import pilambda.internal.rollout.Tail;

/**
 * Looks for better routes than a policy's own, which no small change would find. It pushes each control hard, one way or the
 * other, for a while from the start, and leaves the rest of the way to the policy.
 */
public final class Detours {
    /** How long a push lasts, in time scales: from a nudge over a ridge to a whole swing. */
    private static final double[] DURATIONS = {0.05, 0.12, 0.25, 0.5, 1};

    /** A push is this many times the slope of the value at the start, or a typical slope, which is enough to reverse it. */
    private static final double STRENGTH = 3;

    /** With more controls than this, the others are not pushed. */
    private static final int MOST_CONTROLS = 3;

    /** Loose, since a route that is worth finding saves far more than this. */
    private static final double TOLERANCE = 1e-3;

    /** A start, with the best push that was found for it and what that saves. */
    public static final class Route {
        final double[] start;
        final CostateOffset push;
        private final double saving;

        private Route(double[] start, CostateOffset push, double saving) {
            this.start = start;
            this.push = push;
            this.saving = saving;
        }

        /** The policy's own route. */
        public static Route from(double[] start) {
            return new Route(start, CostateOffset.NONE, 0);
        }

        public double saving() {
            return saving;
        }
    }

    private final AnalysedProblem analysed;
    private final BatchIntegrator integrator;
    private final Function<double[][], List<Snapshot>> law;
    private final ToDoubleFunction<Trajectory> cost;
    private final Probe probe;
    private final Span span;

    private Detours(Policy policy, Workers workers) {
        analysed = policy.analysed();
        integrator = new BatchIntegrator(policy, workers);
        law = Snapshot.taker(policy);
        cost = totals(policy);
        probe = new Probe(analysed.problem());
        span = Span.rough(analysed, analysed.times().duration(), Goal.NEAR, TOLERANCE);
    }

    /** The best route from each start. */
    public static List<Route> search(Policy policy, double[][] starts, Workers workers) {
        Route[] routes = new Route[starts.length];
        workers.forEach(starts.length, () -> {
            Detours detours = new Detours(policy, workers);
            return k -> routes[k] = detours.best(starts[k]);
        });
        return List.of(routes);
    }

    private Route best(double[] start) {
        Route best = Route.from(start);
        double own = cost(start, CostateOffset.NONE);
        for (double[] push : pushes(start)) {
            for (double duration : DURATIONS) {
                CostateOffset offset = new CostateOffset(
                        new double[] {0, duration * analysed.times().time()}, new double[][] {push, push});
                double saving = own - cost(start, offset);
                best = saving > best.saving && Double.isFinite(saving) ? new Route(start, offset, saving) : best;
            }
        }
        return best;
    }

    private double cost(double[] start, CostateOffset offset) {
        return cost.applyAsDouble(integrator.follow(start, offset, span));
    }

    /** Offsets to λ̂ along each direction in which a control moves the state, and against it. */
    private List<double[]> pushes(double[] start) {
        double[] half = analysed.units().state();
        int d = half.length;
        Snapshot here = law.apply(new double[][] {start}).get(0);
        double size = STRENGTH
                * Math.max(analysed.valueUnit(), Vectors.norm(Vectors.of(d, i -> here.gradient()[i] * half[i])));
        SimpleMatrix jacobian = probe.jacobian(start, analysed.steadyControl());
        List<double[]> pushes = new ArrayList<>();
        for (int j = 0; j < Math.min(MOST_CONTROLS, here.control().length); j++) {
            int column = d + j;
            double[] gain = Vectors.of(d, i -> jacobian.get(i, column) / half[i]);
            for (double length : new double[] {size / Vectors.norm(gain), -size / Vectors.norm(gain)}) {
                pushes.add(Vectors.of(start.length, i -> i < d ? length * gain[i] / half[i] : 0));
            }
        }
        return pushes.stream().filter(Vectors::isFinite).toList();
    }

    /** A trajectory's cost less the value estimate at its start. It is infinite for one that fails, or breaks a constraint. */
    static ToDoubleFunction<Trajectory> totals(Policy policy) {
        Violations violations = new Violations(policy);
        Function<double[][], List<Snapshot>> law = Snapshot.taker(policy);
        Tail tail = new Tail(policy.analysed());
        return path -> {
            boolean arrived = path.end() == Trajectory.End.ARRIVED;
            if (path.end() == Trajectory.End.FAILED
                    || !violations.along(path).isKept()
                    || (!arrived && policy.analysed().termination().mustArrive())) {
                return Double.POSITIVE_INFINITY;
            }
            double[] end = path.point(path.count() - 1);
            double surprise = arrived
                    ? tail.terminalCost(end)
                            - law.apply(new double[][] {end}).get(0).value()
                    : 0;
            return path.lastTotal() + Math.exp(-policy.problem().discount() * path.duration()) * surprise;
        };
    }
}
