package pilambda.internal.training;

import org.jspecify.annotations.Nullable;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.evaluation.Outcome;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;

/** Judges each fit in closed loop, keeps the best, and recovers from a bad step. When off, it keeps the latest fit. */
public final class Safeguard {
    private static final Score UNJUDGED = new Score(Double.NaN, Double.NaN, Double.NaN, Double.NaN, Double.NaN);

    /** The multiple of the steady damping for a policy from which some starts run away. */
    private static final double FIRM = 4;

    private static final double LOST_STARTS = 0.05;

    /**
     * @param next the weights to go on from, and {@code started} whether they are also the policy
     * @param reverted whether the fit was thrown away
     */
    record Ruling(
            Iterate next,
            boolean started,
            State.@Nullable Best best,
            Course course,
            Score score,
            boolean kept,
            boolean reverted) {}

    private final Job job;
    private final Workers workers;
    private final double[][] starts;
    private final double unit;

    Safeguard(Job job, Workers workers) {
        this.job = job;
        this.workers = workers;
        starts = validationStarts(job.plant().problem());
        unit = job.plant().units().cost() * job.plant().survey().time();
    }

    /** The same for every run on a problem, so that runs can be compared. Training draws its own. */
    public static double[][] validationStarts(Problem problem) {
        return problem.drawStarts(problem.dimension() <= 4 ? 256 : 128, 10);
    }

    Score judge(Policy policy) {
        return Score.of(Outcome.estimate(policy, starts, 1e-3, workers), unit);
    }

    /** Plain policy iteration suits a smooth problem whose first policy already works. Any other starts with damping. */
    Course firstCourse(Score first) {
        Plant plant = job.plant();
        boolean works = first.stabilised() == 1
                && !plant.structure().jumps()
                && (plant.survey().attracting() || plant.problem().isFinite());
        double automatic = works || !job.settings().safeguard()
                ? 0
                : Effort.steadyDamping(plant) * (first.failed() > 0 ? FIRM : 1);
        double damping = Double.isNaN(job.settings().damping())
                ? automatic
                : job.settings().damping();
        return new Course(0, damping, 0, Double.MAX_VALUE, Double.MAX_VALUE, false);
    }

    /**
     * Decides what becomes of a fit.
     *
     * @param policy the fit's policy, or null if the fit is not even finite
     * @return null if the run cannot go on
     */
    @Nullable
    Ruling rule(State state, Iterate from, Iterate fitted, @Nullable Policy policy) {
        Course course = state.course();
        if (!job.settings().safeguard()) {
            return policy == null
                    ? null
                    : new Ruling(fitted, true, new State.Best(fitted, UNJUDGED), course, UNJUDGED, true, false);
        }
        Score score = policy == null ? UNJUDGED : judge(policy);
        State.Best best = state.best();
        boolean kept = policy != null
                && (best == null || score.merit(unit) < best.score().merit(unit));
        best = kept ? new State.Best(fitted, score) : best;
        Score rival =
                best == null || state.first().merit(unit) < best.score().merit(unit) ? state.first() : best.score();
        boolean automatic = Double.isNaN(job.settings().damping());
        // A damped run may pass through worse policies while its values settle, unless it loses starts altogether.
        boolean worse = !(score.merit(unit) <= rival.merit(unit) + 0.1 * rival.size());
        boolean losing = score.failed() > rival.failed() + LOST_STARTS
                && course.damping() < FIRM * FIRM * Effort.steadyDamping(job.plant());
        boolean reverted = policy == null || (worse && (course.damping() == 0 || (losing && automatic)));
        if (reverted && automatic) {
            course = course.withDamping(Math.max(Effort.steadyDamping(job.plant()), 2 * course.damping()));
        }
        if (best == null && state.iteration() >= 10) {
            return null;
        }
        Course next = best == null ? course : course.after(best.score(), unit);
        boolean back = reverted || (worse && next.level() > course.level());
        if (!back) {
            return new Ruling(fitted, true, best, next, score, kept, false);
        }
        return best != null && rival.equals(best.score())
                ? new Ruling(best.iterate(), true, best, next, score, kept, true)
                : new Ruling(policy == null ? from : fitted, !reverted, best, next, score, kept, policy == null);
    }
}
