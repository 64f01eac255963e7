package pilambda.internal.characteristics;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Termination;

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

    private final Plant plant;
    private final BatchIntegrator integrator;
    private final Function<double[][], List<Snapshot>> law;
    private final ToDoubleFunction<Trajectory> cost;
    private final Probe probe;
    private final Span span;

    private Detours(Policy policy, Workers workers) {
        plant = policy.plant();
        integrator = new BatchIntegrator(policy, workers);
        law = Snapshot.taker(policy);
        cost = OpenLoop.totals(policy);
        probe = new Probe(plant.problem());
        span = Span.rough(plant, plant.analysis().duration(), Termination.NEAR, TOLERANCE);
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
                        new double[] {0, duration * plant.analysis().time()}, new double[][] {push, push});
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
        double[] half = plant.units().state();
        int d = half.length;
        Snapshot here = law.apply(new double[][] {start}).get(0);
        double size =
                STRENGTH * Math.max(plant.valueUnit(), Vectors.norm(Vectors.of(d, i -> here.gradient()[i] * half[i])));
        SimpleMatrix jacobian = probe.jacobian(start, plant.steadyControl());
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
}
