package pilambda.internal.integration;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Goal;
import pilambda.internal.numerics.OdeStepper;
import pilambda.internal.problem.Axis;

/** Follows the closed loop from one start. Its y is the point, the discounted total and the time. */
final class StateStepper extends OdeStepper {
    /** A state this many half-ranges away has run away. */
    private static final double ESCAPE = 1e3;

    /** With no goal, a state may grow for ever at a finite cost. A strict integration follows it this far. */
    private static final double GROWTH = 1e30;

    /**
     * Far from a goal, by this many half-ranges, a trajectory has run away too once it has cost this many value units.
     * Following it as it tumbles would take most of a run.
     */
    private static final double FAR = 30;

    private static final double RUINOUS = 1e3;

    /** In training, a trajectory has settled once its running cost has stayed within the radius for so many time scales. */
    private static final double QUIET_TIME = 10;

    /** A trajectory is stuck if so many steps, over this share of the time scale, stay within so many tolerances. */
    private static final int STUCK_STEPS = 128;

    private static final double STUCK_TIME = 0.25;
    private static final double STUCK_TOLERANCES = 3;

    /** A strict integration must stay within so many of its far smaller tolerances, for so many whole time scales. */
    private static final double PARKED_TOLERANCES = 10;

    private static final double PARKED_TIME = 2;

    private final AnalysedProblem analysed;
    private final Span span;
    private final Trajectory trajectory;
    private final double duration;
    private final Trajectory.End expiry;
    private final double[] centre;
    private final @Nullable Crossing crossing;

    /** Null unless the trajectory follows a switching law along its sliding surfaces. */
    final @Nullable SlidingMode sliding;

    /** Null unless something happens at set times. */
    final @Nullable Timetable timetable;

    /** The running cost at the last probe, which the caller fills in. */
    double runningCost;

    private double quietSince;
    private int parkedAt;

    StateStepper(
            AnalysedProblem analysed,
            Span span,
            double[] start,
            @Nullable SlidingMode sliding,
            @Nullable Timetable timetable,
            @Nullable Crossing crossing) {
        super(
                Arrays.copyOf(
                        span.kind() == Span.Kind.ACTUAL
                                ? start
                                : analysed.cyclic().reduced(start),
                        start.length + 2),
                span.accuracy());
        this.sliding = sliding;
        this.timetable = timetable;
        this.crossing = crossing;

        this.analysed = analysed;
        this.span = span;
        trajectory = new Trajectory(y.length);
        double left = analysed.termination().timeLeft(start);
        duration = Math.min(span.duration(), left);
        expiry = span.expiry(left);
        Goal goal = analysed.termination().goal();
        centre = goal != null
                ? goal.state(start)
                : Axis.collect(analysed.problem().states(), Axis::middle);
    }

    @Override
    protected double unit(int i) {
        List<Axis> inputs = analysed.problem().layout().inputs();
        return i < centre.length
                ? analysed.units().state()[i]
                : i < centre.length + inputs.size()
                        ? inputs.get(i - centre.length).half()
                        : i == y.length - 2
                                ? analysed.valueUnit()
                                : analysed.times().time();
    }

    /** The distance from the centre, in half-ranges. */
    private double amplitude() {
        double[] state = reduced();
        double most = 0;
        for (int i = 0; i < centre.length; i++) {
            most = Math.max(
                    most, Math.abs(analysed.problem().states().get(i).difference(state[i], centre[i])) / unit(i));
        }
        return most;
    }

    @Override
    protected double norm(double[] change) {
        double most = 0;
        for (int i = 0; i < centre.length; i++) {
            most = Math.max(most, Math.abs(change[i]) / unit(i));
        }
        int total = y.length - 2;
        double size = analysed.termination().hasGoal() ? SMALLEST_SIZE + amplitude() : Math.max(1, amplitude());
        return Math.max(most / size, Math.abs(change[total]) / (unit(total) + Math.abs(y[total])));
    }

    @Override
    protected double visit() {
        trajectory.add(y, rate);
        if (hasRunAway()) {
            return 0;
        }
        double toTarget = crossing == null
                ? Double.POSITIVE_INFINITY
                : crossing.longestStep(y, rate, span.accuracy().tolerance(), trajectory.count() == 1);
        if (toTarget == 0) {
            trajectory.finish(Trajectory.End.ARRIVED);
            return 0;
        }
        boolean mayRest = span.radius() > 0 && (timetable == null || !timetable.hasChangesLeft());
        boolean settled = mayRest && (analysed.termination().distance(reduced()) < span.radius() || isQuiet());
        if (settled
                || (mayRest && isStuck())
                || elapsed() >= duration - INSTANT * analysed.times().time()) {
            trajectory.finish(settled ? Trajectory.End.SETTLED : expiry);
            return 0;
        }
        return Math.min(toTarget, Math.min(duration, timetable == null ? duration : timetable.next()) - elapsed());
    }

    @Override
    protected double shareBeforeEvent() {
        return crossing == null
                ? 1
                : crossing.shareOutside(y, probe, span.accuracy().tolerance());
    }

    /** Whether many steps have gone nowhere, as at a false equilibrium with a steep control law. Only a search for a goal ends so. */
    private boolean isStuck() {
        int count = trajectory.count();
        if (analysed.termination().hasFixedHorizon()) {
            return false;
        }
        if (span.accuracy().strict()) {
            return isParked();
        }
        if (count % STUCK_STEPS != 0
                || elapsed() - trajectory.time(count - STUCK_STEPS)
                        < analysed.times().time() * STUCK_TIME) {
            return false;
        }
        return IntStream.range(count - STUCK_STEPS, count)
                .allMatch(k -> IntStream.range(0, centre.length)
                        .allMatch(i -> Math.abs(trajectory.at(k, i) - y[i])
                                < span.accuracy().tolerance() * STUCK_TOLERANCES * unit(i)));
    }

    private boolean isParked() {
        double reach = PARKED_TOLERANCES * span.accuracy().tolerance() * Math.min(1, amplitude() + SMALLEST_SIZE);
        for (int i = 0; i < centre.length; i++) {
            if (Math.abs(y[i] - trajectory.at(parkedAt, i)) > reach * unit(i)) {
                parkedAt = trajectory.count() - 1;
            }
        }
        return elapsed() - trajectory.time(parkedAt)
                > PARKED_TIME * analysed.times().time();
    }

    private boolean hasRunAway() {
        double amplitude = amplitude();
        if (analysed.termination().mustArrive() && !span.accuracy().strict()) {
            return amplitude > FAR;
        }
        if (!analysed.termination().hasGoal()) {
            return amplitude > (span.accuracy().strict() ? GROWTH : ESCAPE);
        }
        return amplitude > ESCAPE || (amplitude > FAR && y[y.length - 2] > RUINOUS * analysed.valueUnit());
    }

    /** Whether the cost has settled, wherever that may be. A state that the cost barely sees may still be on its way. */
    private boolean isQuiet() {
        boolean still = analysed.problem().isEndless()
                && !analysed.termination().mustArrive()
                && span.kind() == Span.Kind.RESIDUAL
                && Math.abs(runningCost) < span.radius() * analysed.units().cost();
        quietSince = still ? quietSince : elapsed();
        return elapsed() - quietSince > QUIET_TIME * analysed.times().time();
    }

    private double[] reduced() {
        return span.kind() == Span.Kind.ACTUAL ? analysed.cyclic().reduced(y) : y;
    }

    @Override
    protected boolean changesEquation() {
        if (timetable != null && timetable.isDue(elapsed())) {
            // The rate jumps here, so the trajectory gets a node on each side.
            trajectory.add(y, rate);
            boolean scheduled = timetable.hasChangesLeft();
            timetable.advance(elapsed(), y);
            System.arraycopy(y, 0, probe, 0, y.length);
            parkedAt = scheduled ? trajectory.count() - 1 : parkedAt;
            renew();
            return true;
        }
        return sliding != null && sliding.changes();
    }

    @Override
    protected void rejected() {
        if (sliding != null) {
            sliding.forget();
        }
    }

    Trajectory trajectory() {
        if (status() == Status.STALLED && span.accuracy().strict()) {
            trajectory.finish(Trajectory.End.STALLED);
        }
        if (span.accuracy().method().isImplicit()) {
            trajectory.differenceRates();
        }
        return trajectory;
    }
}
