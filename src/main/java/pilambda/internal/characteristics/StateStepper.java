package pilambda.internal.characteristics;

import java.util.Arrays;
import java.util.stream.IntStream;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Plant;

/** Follows the closed loop from one start. Its y is the point, the discounted total and the time. */
final class StateStepper extends OdeStepper {
    /** A state this many half-ranges away has run away. */
    private static final double ESCAPE = 1e3;

    /** A trajectory is stuck if so many steps, over this share of the time scale, stay within so many tolerances. */
    private static final int STUCK_STEPS = 128;

    private static final double STUCK_TIME = 0.25;
    private static final double STUCK_TOLERANCES = 3;

    private final Plant plant;
    private final Span span;
    private final Trajectory trajectory;
    private final double duration;
    private final double[] centre;

    StateStepper(Plant plant, Span span, double[] start) {
        super(
                Arrays.copyOf(start, start.length + 2),
                Tableau.suiting(plant),
                span.tolerance(),
                plant.analysis().time());

        this.plant = plant;
        this.span = span;
        trajectory = new Trajectory(y.length);
        duration = Math.min(span.duration(), plant.termination().timeLeft(start));
        centre = plant.termination().hasGoal()
                ? plant.steadyState()
                : Axis.collect(plant.problem().states(), Axis::middle);
    }

    @Override
    double unit(int i) {
        return i < centre.length
                ? plant.units().state()[i]
                : i == y.length - 2 ? plant.valueUnit() : plant.analysis().time();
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
        double size = plant.termination().hasGoal() ? SMALLEST_SIZE + amplitude() : Math.max(1, amplitude());
        return Math.max(most / size, Math.abs(change[total]) / (unit(total) + Math.abs(y[total])));
    }

    @Override
    double visit() {
        trajectory.add(y, rate);
        if (amplitude() > ESCAPE) {
            return 0;
        }
        boolean settled = span.radius() > 0 && plant.termination().distance(y) < span.radius();
        if (settled
                || isStuck()
                || elapsed() >= duration - INSTANT * plant.analysis().time()) {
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
                || plant.termination().isCertain()
                || elapsed() - trajectory.time(count - STUCK_STEPS)
                        < plant.analysis().time() * STUCK_TIME) {
            return false;
        }
        return IntStream.range(count - STUCK_STEPS, count)
                .allMatch(k -> IntStream.range(0, centre.length)
                        .allMatch(i ->
                                Math.abs(trajectory.at(k, i) - y[i]) < span.tolerance() * STUCK_TOLERANCES * unit(i)));
    }

    Trajectory trajectory() {
        if (plant.analysis().isStiff()) {
            trajectory.differenceRates();
        }
        return trajectory;
    }
}
