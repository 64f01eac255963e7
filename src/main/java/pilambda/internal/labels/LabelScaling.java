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
    /** Newton's steps for the factor. They approach it from above, so too few only leave some overshoot. */
    private static final int STEPS = 3;

    /** A label is shortened to no less than this share. Where it would be, its direction is too far off to build on. */
    private static final double LEAST = 0.1;

    /** A costate under this many value units a half-range is 0 but for rounding. */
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

    /** Whether the value is least at a fixed goal, and the labels hold nothing but the running cost. */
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

    /** One trajectory's labels, scaled. The value is rebuilt backward from the end, with each increment scaled as λ is there. */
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
