package pilambda.internal.characteristics;

import java.util.Arrays;
import java.util.stream.IntStream;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;

/** Follows the closed loop from one start. Its y is the point, the discounted total and the time. */
final class ForwardLane extends Lane {
    /** A state this many half-ranges away has run away. */
    private static final double ESCAPE = 1e3;

    private static final int STUCK_STEPS = 128;

    private final Plant plant;
    private final Span span;
    private final Trajectory trajectory;
    private final double duration;
    private final double[] centre;

    ForwardLane(Plant plant, Span span, double[] start) {
        super(
                Arrays.copyOf(start, start.length + 2),
                plant.survey().isStiff() ? Tableau.STIFF : Tableau.EXPLICIT,
                span.tolerance(),
                plant.survey().time());
        Problem problem = plant.problem();
        this.plant = plant;
        this.span = span;
        trajectory = new Trajectory(y.length);
        duration = problem.isFinite()
                ? Math.min(span.duration(), problem.horizon() - start[problem.dimension()])
                : span.duration();
        centre = plant.survey().attracting()
                ? plant.survey().equilibria().get(0).state()
                : Axis.collect(problem.states(), Axis::middle);
    }

    @Override
    double unit(int i) {
        return i < centre.length
                ? plant.units().state()[i]
                : i == y.length - 2
                        ? plant.units().cost() * plant.survey().time()
                        : plant.survey().time();
    }

    /** The distance from the centre, in half-ranges. */
    private double amplitude() {
        double most = 0;
        for (int i = 0; i < centre.length; i++) {
            most = Math.max(most, Math.abs(plant.problem().states().get(i).difference(y[i], centre[i])) / unit(i));
        }
        return most;
    }

    @Override
    double norm(double[] change) {
        double most = 0;
        for (int i = 0; i < centre.length; i++) {
            most = Math.max(most, Math.abs(change[i]) / unit(i));
        }
        int total = y.length - 2;
        double size = plant.survey().attracting() ? 0.02 + amplitude() : Math.max(1, amplitude());
        return Math.max(most / size, Math.abs(change[total]) / (unit(total) + Math.abs(y[total])));
    }

    @Override
    double visit() {
        trajectory.add(y, rate);
        if (amplitude() > ESCAPE) {
            return 0;
        }
        boolean settled =
                span.radius() > 0 && plant.survey().distance(plant.problem().states(), y) < span.radius();
        if (settled
                || isStuck()
                || elapsed() >= duration - 1e-9 * plant.survey().time()) {
            trajectory.finish(settled ? Trajectory.End.SETTLED : Trajectory.End.FINISHED);
            return 0;
        }
        return duration - elapsed();
    }

    /** Whether many steps have gone nowhere, as at a false equilibrium with a steep control law. Only a search for a goal ends so. */
    private boolean isStuck() {
        int count = trajectory.count();
        if (count % STUCK_STEPS != 0
                || span.radius() == 0
                || plant.problem().isFinite()
                || elapsed() - trajectory.time(count - STUCK_STEPS)
                        < plant.survey().time() / 4) {
            return false;
        }
        return IntStream.range(count - STUCK_STEPS, count)
                .allMatch(k -> IntStream.range(0, centre.length)
                        .allMatch(i -> Math.abs(trajectory.at(k, i) - y[i]) < span.tolerance() * 3 * unit(i)));
    }

    Trajectory trajectory() {
        if (plant.survey().isStiff()) {
            trajectory.differenceRates();
        }
        return trajectory;
    }
}
