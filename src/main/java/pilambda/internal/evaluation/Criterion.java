package pilambda.internal.evaluation;

import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Scenario;
import pilambda.internal.problem.Seeds;
import pilambda.internal.rollout.PreciseRollout;
import pilambda.internal.rollout.Rollouts;

/**
 * A user's test of success, run from each start. Conditions are graphs of the point that are positive where they hold.
 *
 * @param grid the starts that the user gave; none for typical ones
 * @param period how long each control is held, as by a digital controller; 0 for continuous feedback
 * @param hold the condition that must be met for part of the run
 * @param held for how long in total {@code hold} must be met
 * @param always the condition that must be met throughout the run
 */
public record Criterion(double[][] grid, double duration, double period, Expr hold, double held, Expr always) {
    /**
     * The number of starts that are drawn if the user gave none. With 100, the count of successes reads as a
     * percentage.
     */
    private static final int TYPICAL_STARTS = 100;

    /** Evenly spaced times at which the conditions are tested. They resolve the time held to 0.025% of the run. */
    private static final int SAMPLES = 4000;

    /** How many runs there are. */
    public int trials() {
        return grid.length > 0 ? grid.length : TYPICAL_STARTS;
    }

    /** The runs that succeed. If the policy's scenario has a period, that takes the place of this test's own. */
    public int successes(Policy policy, Workers workers) {
        Program conditions = new Program(List.of(policy.problem().point()), List.of(hold, always));
        Scenario scenario = policy.loop().scenario();
        Policy sampled = scenario.period() > 0 || period == 0 ? policy : policy.under(scenario.heldFor(period));
        double[][] starts =
                grid.length > 0 ? grid : policy.loop().model().sampler().starts(TYPICAL_STARTS, Seeds.SUCCESS);
        List<Boolean> results = new PreciseRollout(Rollouts.of(sampled, workers), Span.TOLERANCE)
                .follow(starts, duration, 0, Span.Kind.ACTUAL, (path, precise) -> isMet(conditions.caller(), path));
        return Collections.frequency(results, true);
    }

    private boolean isMet(Program.Caller conditions, Trajectory path) {
        if (path.end() == Trajectory.End.FAILED
                || !IntStream.range(0, path.count()).allMatch(k -> conditions.call(path.point(k))[1][0] > 0)) {
            return false;
        }
        double[] point = path.point(0);
        int inside = 0;
        for (int k = 0; k < SAMPLES; k++) {
            path.interpolate((k + 0.5) / SAMPLES * path.duration(), point);
            double[][] met = conditions.call(point);
            if (!(met[1][0] > 0)) {
                return false;
            }
            inside += met[0][0] > 0 ? 1 : 0;
        }
        // A run that a target or a horizon ends early cannot hold a condition for longer than it lasts.
        return inside >= Math.min(1, held == 0 ? 0 : held / path.duration()) * SAMPLES - 1e-9;
    }
}
