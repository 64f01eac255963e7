package pilambda.internal.evaluation;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import pilambda.internal.analysis.Termination;
import pilambda.internal.analysis.TimeScales;
import pilambda.internal.formula.Program;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.numerics.OdeStepper;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Scenario;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.problem.Problem;
import pilambda.internal.rollout.PreciseRollout;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.rollout.Tail;

/**
 * One closed-loop run at equal steps of time.
 *
 * @param rows each the time, the states, the inputs, the controls, and the discounted cost or reward so far. A row at the horizon or the target
 *     includes the terminal term.
 * @param failed whether it ended early, by running away or leaving the problem's domain
 * @param arrived whether it met {@code until}
 * @param precise whether it was integrated to its tolerance
 */
public record Simulation(List<double[]> rows, boolean failed, boolean arrived, boolean precise) {
    /**
     * The integrator's tolerance when it looks for the settling time. It is loose, since that time is rounded to two
     * digits.
     */
    private static final double ROUGH = 1e-4;

    /** The number of paths that show the spread under noise. With 100, five lie beyond each side of a 90% band. */
    private static final int ENSEMBLE = 100;

    /**
     * The most time steps at which each of those paths is recorded. They are only plotted, and a plot would not show
     * more.
     */
    private static final int ENSEMBLE_STEPS = 160;

    /**
     * Under noise, with no goal, target or horizon, a simulation lasts at most this many
     * {@link TimeScales#time time scales} by default. That shows the transient from the start, and then how the noise
     * moves the state.
     */
    private static final double MIXED = 20;

    /**
     * Rounds a settling time up to two digits, so that a simulation ends at a round time and not before it has settled.
     */
    private static final MathContext ROUNDED_UP = new MathContext(2, RoundingMode.CEILING);

    /**
     * The time by which the closed loop has settled from these starts, or else a time that shows its behaviour.
     *
     * @param left the share of a typical cost that may still be to come
     */
    public static double naturalDuration(Policy policy, double[][] starts, double left, Workers workers) {
        TimeScales times = policy.analysed().times();
        double lead = policy.loop().scenario().schedule().end();
        if (!policy.analysed().termination().hasGoal()
                && (!policy.problem().hasTarget() || policy.problem().hasHorizon())) {
            return (policy.isNoisy() && !policy.problem().hasHorizon()
                            ? Math.min(times.duration(), MIXED * times.time())
                            : times.duration())
                    + (policy.problem().hasHorizon() ? 0 : lead);
        }
        double longest = Collections.max(new PreciseRollout(Rollouts.of(policy, workers), ROUGH)
                .follow(starts, lead + times.duration(), left, Span.Kind.COST, (path, precise) -> path.duration()));
        return BigDecimal.valueOf(Math.max(longest, times.time()))
                .round(ROUNDED_UP)
                .doubleValue();
    }

    public static List<Simulation> run(PreciseRollout rollouts, double[][] starts, double duration, int steps) {
        return rollouts.follow(
                starts,
                duration,
                0,
                Span.Kind.ACTUAL,
                (path, precise) -> sample(rollouts.policy(), path, duration, steps, precise));
    }

    /** Many draws from one start, to show their spread; none without noise. */
    public static List<Simulation> ensemble(PreciseRollout rollouts, double[] start, double duration, int steps) {
        return run(
                rollouts,
                Collections.nCopies(rollouts.policy().isNoisy() ? ENSEMBLE : 0, start)
                        .toArray(double[][]::new),
                duration,
                Math.min(steps, ENSEMBLE_STEPS));
    }

    private static Simulation sample(Policy policy, Trajectory path, double duration, int steps, boolean precise) {
        if (path.count() == 0) {
            return new Simulation(List.of(), true, false, precise);
        }
        Termination termination = policy.analysed().termination();
        boolean failed = path.end() == Trajectory.End.FAILED;
        double left = termination.timeLeft(path.point(0));
        boolean arrived = path.end() == Trajectory.End.ARRIVED;
        double length = failed || arrived ? path.duration() : Math.min(duration, left);
        Rows source = new Rows(policy, path);
        List<double[]> rows = IntStream.rangeClosed(0, length > 0 || failed ? steps : 0)
                .mapToObj(k -> source.at(length * k / steps))
                .toList();
        if (!failed && (arrived || duration >= left)) {
            double terminal = Math.exp(-policy.problem().discount() * length)
                    * new Tail(policy.analysed()).terminalCost(path.point(path.count() - 1));
            double[] last = rows.get(rows.size() - 1);
            last[last.length - 1] += policy.problem().sign() * terminal;
            failed = !Double.isFinite(terminal);
        }
        return new Simulation(rows, failed, arrived, precise);
    }

    /** Reads rows off a trajectory. */
    private static final class Rows {
        private final Problem problem;
        private final Scenario scenario;
        private final Trajectory path;
        private final Function<double[][], List<Snapshot>> law;
        private final CostSoFar cost;

        Rows(Policy policy, Trajectory path) {
            this.path = path;
            problem = policy.problem();
            scenario = policy.loop().scenario();
            law = Snapshot.taker(policy);
            Program.Caller offset = new Program(
                            List.of(problem.point()), List.of(policy.analysed().steadyCost()))
                    .caller();
            double[] steady = Vectors.of(path.count(), k -> offset.call(path.point(k))[0][0]);
            cost = new CostSoFar(path, steady, Vectors.of(path.count(), k -> path.totalRate(k) + steady[k]));
        }

        /** The point at a time. */
        private double[] interpolated(double time) {
            double[] values = new double[problem.pointSize()];
            path.interpolate(Math.min(time, path.duration()), values);
            return scenario.schedule()
                    .applied(problem.layout(), values, path.point(0), time + OdeStepper.INSTANT * time);
        }

        double[] at(double time) {

            double[] now = interpolated(time);
            return Vectors.join(
                    new double[] {Math.min(problem.horizon(), problem.layout().time(path.point(0)) + time)},
                    Vectors.of(problem.dimension(), i -> problem.states().get(i).wrap(now[i])),
                    problem.layout().inputs(now),
                    law.apply(new double[][] {interpolated(scenario.sampleTime(time))})
                            .get(0)
                            .control(),
                    new double[] {problem.sign() * cost.at(time) + 0.0});
        }
    }

    public double[] column(int at) {
        return rows.stream().mapToDouble(row -> row[at]).toArray();
    }
}
