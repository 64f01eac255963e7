package pilambda.internal.rollout;

import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Goal;
import pilambda.internal.analysis.Termination;
import pilambda.internal.integration.Violation;
import pilambda.internal.numerics.Vectors;

/**
 * How one start fared in closed loop. Costs have the internal sign.
 *
 * @param cost infinite if the trajectory failed, if its total grows for ever, or if it had to arrive and did not
 * @param predicted the value estimate at the start
 * @param stabilised whether its cost settled, or it arrived; where neither is expected, whether it stayed finite
 * @param precise whether the cost was integrated to its tolerance
 */
public record Outcome(
        double[] start, double cost, double predicted, boolean stabilised, boolean precise, Diagnostics diagnostics) {
    /**
     * A running cost has settled if it differs from the steady cost by less than this share of a typical running cost.
     * For a quadratic cost, the state is then within about 1% of a typical offset from the goal.
     */
    private static final double SETTLED = 1e-4;

    /**
     * What happened on the way.
     *
     * @param strayed whether it left the ranges
     * @param arrived the share of its paths that met {@code until}; without noise there is one
     * @param lasting by how much the running cost stays above the steady cost in the long run. It is 0 if the
     *     trajectory reached a goal, a target or the horizon, and NaN if it failed.
     * @param error the standard error of the cost under noise, and otherwise 0
     * @param rest the point at which it came to rest, be that a goal or not. It is null if it did not, or if that was not measured.
     */
    public record Diagnostics(
            boolean strayed,
            double arrived,
            double lasting,
            Violation violation,
            double error,
            double @Nullable [] rest) {
        static final Diagnostics UNKNOWN = new Diagnostics(false, 0, Double.NaN, Violation.NONE, 0);

        public Diagnostics(boolean strayed, double arrived, double lasting, Violation violation, double error) {
            this(strayed, arrived, lasting, violation, error, null);
        }
    }

    /** Whether a trajectory that has not reached a goal counts as stabilised, given its last point and running cost. */
    static boolean hasSettled(AnalysedProblem analysed, double[] point, double runningCost) {
        Termination termination = analysed.termination();
        boolean level = Math.abs(runningCost - analysed.problem().discount() * termination.floor(point, 0))
                < SETTLED * analysed.units().cost();
        return (level && !termination.mustArrive())
                || (!analysed.problem().isEndless()
                        && (!termination.hasGoal() || termination.distance(point) < Goal.NEAR));
    }

    public Outcome predicting(double value) {
        return new Outcome(start, cost, value, stabilised, precise, diagnostics);
    }

    /** An outcome of which only the cost is known, and that roughly. */
    public static Outcome estimated(double[] start, double cost, double predicted, boolean stabilised) {
        return new Outcome(start, cost, predicted, stabilised, false, Diagnostics.UNKNOWN);
    }

    /** Whether it has no finite cost, although it has not failed: it is still on its way. */
    public boolean isLate() {
        return isLost() && Double.isFinite(diagnostics.lasting());
    }

    public boolean keepsConstraints() {
        return diagnostics.violation().isKept();
    }

    /** The largest excess of any constraint, or NaN with no outcomes. */
    public static double violation(List<Outcome> outcomes) {
        return outcomes.stream()
                .mapToDouble(one -> one.diagnostics().violation().excess())
                .max()
                .orElse(Double.NaN);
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
                        .mapToDouble(one -> one.diagnostics().error())
                        .toArray())
                / outcomes.size();
    }

    /** The share of all paths that meet {@code until}. */
    public static double reached(List<Outcome> outcomes) {
        return outcomes.stream()
                .mapToDouble(one -> one.diagnostics().arrived())
                .average()
                .orElse(Double.NaN);
    }

    /** The mean absolute cost of the starts that are not lost, or 0 if there are none. */
    public static double typicalCost(List<Outcome> outcomes) {
        return Vectors.positiveOr(
                Vectors.mean(outcomes.stream()
                        .mapToDouble(one -> Math.abs(one.cost()))
                        .toArray()),
                0);
    }
}
