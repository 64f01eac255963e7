package pilambda.internal.integration;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Goal;
import pilambda.internal.numerics.OdeStepper;
import pilambda.internal.problem.Axis;

/**
 * Follows the closed loop from one start. The vector y that it integrates holds the point, then the discounted total,
 * then the time.
 */
final class StateStepper extends OdeStepper {
    /**
     * A trajectory has run away once a state is this many half-ranges from the goal, or from the centre of the ranges
     * if there is no goal.
     */
    private static final double ESCAPE = 1e3;

    /**
     * With no goal, a state may grow for ever at a finite cost, as wealth does. So there a strict integration uses this
     * limit in place of {@link #ESCAPE}.
     */
    private static final double GROWTH = 1e30;

    /**
     * A trajectory that is more than this many half-ranges from the goal has run away if it has also cost more than
     * {@link #RUINOUS}. Following it out to {@link #ESCAPE} as it tumbles would take most of a run. Where a target must
     * be reached, an integration that is not strict gives up at this distance whatever the cost.
     */
    private static final double FAR = 30;

    /**
     * The cost, in {@link AnalysedProblem#valueUnit value units}, beyond which a {@link #FAR} trajectory is given up. A
     * cheaper one may just be on a wide detour.
     */
    private static final double RUINOUS = 1e3;

    /**
     * In training, with no discount and no horizon, a trajectory also counts as settled once its running cost has
     * stayed near the steady cost for this many {@link pilambda.internal.analysis.TimeScales#time time scales}. The
     * wait keeps a brief dip in the cost from ending it.
     */
    private static final double QUIET_TIME = 10;

    /**
     * An integration that is not strict checks once in this many steps whether it is stuck, by looking back over those
     * steps. Under a steep law, it could otherwise chatter about a false equilibrium until its time is up.
     */
    private static final int STUCK_STEPS = 128;

    /**
     * Those steps must span at least this share of the time scale. Otherwise a burst of tiny steps would pass for a
     * standstill.
     */
    private static final double STUCK_TIME = 0.25;

    /**
     * The trajectory is stuck if, over those steps, every state stayed within this many tolerances of where it is now,
     * measured in half-ranges. So small a motion cannot be told from the integrator's error.
     */
    private static final double STUCK_TOLERANCES = 3;

    /**
     * A strict integration counts as stuck, or "parked", if every state stays within this many tolerances of one place
     * for {@link #PARKED_TIME}. Its tolerance is far smaller than training's, so this is still the stricter test.
     */
    private static final double PARKED_TOLERANCES = 10;

    /**
     * How many time scales a parked trajectory must have stood still. The wait is long because its cost will be
     * reported.
     */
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

    /** Null unless the scenario has timed events: samples of a digital controller, or changes of the inputs. */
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
        if (hasRunAway() || span.isExceededBy(y[y.length - 2])) {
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

    /**
     * Whether the state has stopped moving, as at a false equilibrium of a steep control law. This is never so with a
     * fixed horizon, where the trajectory has to be followed to the end.
     */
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

    /**
     * Whether the running cost has stayed near the steady cost for {@link #QUIET_TIME}, wherever the state is. "Near"
     * means within the span's radius times a typical running cost. This ends trajectories in which only a state that
     * hardly affects the cost is still far from the goal.
     */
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
