package pilambda.internal.evaluation;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Rollouts;
import pilambda.internal.characteristics.Violation;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.StateSampler;
import pilambda.internal.problem.Termination;

/**
 * How one start fared in closed loop. Costs have the internal sign.
 *
 * @param cost infinite if the trajectory failed, if its total grows for ever, or if it had to arrive and did not
 * @param predicted the value estimate at the start
 * @param stabilised whether its cost settled, or it arrived; where neither is expected, whether it stayed finite
 * @param precise whether the cost was integrated to its tolerance
 */
public record Outcome(
        double[] start, double cost, double predicted, boolean stabilised, boolean precise, Course course) {
    /** A running cost within this share of a typical one from the steady cost has settled: the offset is about 1%. */
    private static final double SETTLED = 1e-4;

    /** A breach below this is the integrator's error, so the law itself has shown the start to be feasible. */
    private static final double SURELY_KEPT = 1e-6;

    /**
     * What happened on the way.
     *
     * @param strayed whether it left the ranges
     * @param arrived the share of its paths that met {@code until}; without noise there is one
     * @param lasting the running cost in the long run, above the steady one: 0 if it ended, and NaN if it failed
     * @param error the standard error of the cost under noise, and otherwise 0
     */
    public record Course(boolean strayed, double arrived, double lasting, Violation violation, double error) {
        static final Course UNKNOWN = new Course(false, 0, Double.NaN, Violation.NONE, 0);
    }

    /** The plain cost with real error control, which owes nothing to the value estimate. */
    public static List<Outcome> measure(Policy policy, double[][] starts, Workers workers) {
        return policy.isNoisy()
                ? new ExpectedCost(policy, workers).measure(starts)
                : new CostMeter(new Rollouts(policy, Rollouts.TOLERANCE, workers)).measure(starts);
    }

    /** Whether a trajectory that has not reached a goal counts as stabilised, given its last point and running cost. */
    static boolean hasSettled(Plant plant, double[] point, double runningCost) {
        Termination termination = plant.termination();
        boolean level = Math.abs(runningCost - plant.problem().discount() * termination.floor(point, 0))
                < SETTLED * plant.units().cost();
        return (level && !termination.mustArrive())
                || (!plant.problem().isEndless()
                        && (!termination.hasGoal() || termination.distance(point) < Termination.NEAR));
    }

    public Outcome predicting(double value) {
        return new Outcome(start, cost, value, stabilised, precise, course);
    }

    /** An outcome of which only the cost is known, and that roughly. */
    public static Outcome estimated(double[] start, double cost, double predicted, boolean stabilised) {
        return new Outcome(start, cost, predicted, stabilised, false, Course.UNKNOWN);
    }

    /** Whether it has no finite cost, although it has not failed: it is still on its way. */
    public boolean isLate() {
        return isLost() && Double.isFinite(course.lasting());
    }

    public boolean keepsConstraints() {
        return course.violation().isKept();
    }

    /** The largest excess of any constraint, or NaN with no outcomes. */
    public static double violation(List<Outcome> outcomes) {
        return outcomes.stream()
                .mapToDouble(one -> one.course().violation().excess())
                .max()
                .orElse(Double.NaN);
    }

    /** The outcomes of the starts from which some control keeps the constraints. */
    public static List<Outcome> feasible(Plant plant, List<Outcome> outcomes, Workers workers) {
        boolean[] feasible = Feasibility.of(
                plant,
                starts(outcomes),
                k -> outcomes.get(k).course().violation().breach() <= SURELY_KEPT
                        && !outcomes.get(k).isLost(),
                workers);
        return IntStream.range(0, feasible.length)
                .filter(k -> feasible[k])
                .mapToObj(outcomes::get)
                .toList();
    }

    public static double[][] starts(List<Outcome> outcomes) {
        return outcomes.stream().map(Outcome::start).toArray(double[][]::new);
    }

    /** Whether the start has no finite cost. */
    public boolean isLost() {
        return !Double.isFinite(cost);
    }

    public static double share(List<Outcome> outcomes, Predicate<Outcome> test) {
        return (double) outcomes.stream().filter(test).count() / outcomes.size();
    }

    /** The mean cost, which is infinite if any start is lost. */
    public static double meanCost(List<Outcome> outcomes) {
        return outcomes.stream().anyMatch(one -> one.cost() == Double.POSITIVE_INFINITY)
                ? Double.POSITIVE_INFINITY
                : outcomes.stream().mapToDouble(Outcome::cost).average().orElse(Double.NaN);
    }

    /** The standard error of the mean cost, from the noise alone. */
    public static double meanError(List<Outcome> outcomes) {
        return Vectors.norm(outcomes.stream()
                        .mapToDouble(one -> one.course().error())
                        .toArray())
                / outcomes.size();
    }

    /** The share of all paths that meet {@code until}. */
    public static double reached(List<Outcome> outcomes) {
        return outcomes.stream()
                .mapToDouble(one -> one.course().arrived())
                .average()
                .orElse(Double.NaN);
    }

    /** A figure with its standard error, if it has one, and then with no digits that are far below that. */
    public static String within(double value, double error, int digits) {
        if (!(error > 0 && Double.isFinite(value))) {
            return Words.number(value, digits);
        }
        int known =
                (int) (Math.floor(Math.log10(Math.max(Math.abs(value), error))) - Math.floor(Math.log10(error))) + 2;
        return Words.number(value, Math.min(digits, known)) + " ± " + Words.number(error, 2);
    }

    /** What to say after a figure of which this share of starts missed the tolerance. */
    public static String caveat(double imprecise) {
        return imprecise > 0
                ? "; approximate, as " + Words.percent(imprecise)
                        + " of the starts could not be integrated to the tolerance"
                : "";
    }

    /** The share of starts that can keep the constraints, in words. One that the draws cannot resolve is given as a bound. */
    public static String feasibleShare(double share) {
        return (share > 0 ? Words.percent(share) : "under " + Words.percent(StateSampler.LEAST_SHARE))
                + "; the other figures are for these";
    }
}
