package pilambda.internal.labels;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Analysis;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.Policy;
import pilambda.internal.problem.Problem;

/**
 * Takes the overshoot out of a policy's labels. Policy iteration is Newton's method, and far from the optimum each step only
 * halves the excess gain. Sontag's formula does better: it keeps the direction of λ, and shortens it until the HJB equation
 * holds at the point. The factor differs from 1 by the square of the policy's error, so the optimum stays where it is.
 */
public final class LabelScaling {
    /**
     * The number of Newton steps that solve the HJB equation for the factor, starting from 1. They approach it from
     * above, so stopping early is safe: it only leaves some overshoot.
     */
    private static final int STEPS = 3;

    /**
     * The least factor. A label that would have to be shortened further points in too wrong a direction for its factor
     * to be trusted.
     */
    private static final double LEAST = 0.1;

    /**
     * The costate at a goal counts as 0 if it changes the value by less than this many
     * {@link AnalysedProblem#valueUnit value units} over a half-range. That much is rounding.
     */
    private static final double FLAT = 1e-6;

    private final Program.Caller law;
    private final double[] softness;
    private final double discount;
    private final double floor;

    LabelScaling(Policy policy) {
        law = policy.loop().forward().caller();
        softness = policy.softness();
        discount = policy.problem().discount();
        floor = policy.analysed().termination().floor(policy.analysed().steadyState(), 0);
    }

    /**
     * Whether the labels of a problem may be scaled. The value must be least at a goal that does not move with the
     * inputs, so the costate must be 0 there. There must also be no constraints, target or noise, since those add terms
     * to the HJB equation that the scaling leaves out.
     */
    public static boolean suits(Analysis analysis) {
        AnalysedProblem analysed = analysis.analysed();
        Problem problem = analysed.problem();
        double[] units = analysed.units().state();
        return analysed.termination().hasGoal()
                && analysis.movingGoal() == null
                && !problem.hasConstraints()
                && !problem.hasTarget()
                && !problem.hasNoise()
                && analysed.equilibria().stream()
                        .allMatch(goal -> Vectors.norm(Vectors.of(units.length, i -> goal.costate()[i] * units[i]))
                                < FLAT * analysed.valueUnit());
    }

    /**
     * Scales one trajectory's labels. Each gradient is multiplied by its own factor. To match, the values are summed up
     * again from the end of the trajectory, with the difference between two neighbouring labels multiplied by the mean
     * of their factors.
     */
    List<Label> apply(List<Label> labels) {
        Deque<Label> result = new ArrayDeque<>();
        double value = floor;
        double scaled = floor;
        double later = Double.NaN;
        for (int k = labels.size() - 1; k >= 0; k--) {
            Label label = labels.get(k);
            double factor = factor(label.point(), label.gradient(), label.value());
            scaled += (label.value() - value) * (Double.isNaN(later) ? factor : (factor + later) / 2);
            value = label.value();
            later = factor;
            result.addFirst(new Label(
                    label.point(), Vectors.of(label.gradient().length, i -> label.gradient()[i] * factor), scaled));
        }
        return List.copyOf(result);
    }

    private double factor(double[] point, double[] gradient, double value) {
        double factor = 1;
        for (int step = 0; step < STEPS; step++) {
            double now = factor;
            double[][] at = law.call(point, Vectors.of(gradient.length, i -> now * gradient[i]), softness);
            double next = (at[1][0] - discount * floor) / (discount * (value - floor) - Vectors.dot(gradient, at[0]));
            if (!(next > 0 && next < factor)) {
                break;
            }
            factor = next;
        }
        return Math.max(LEAST, factor);
    }
}
