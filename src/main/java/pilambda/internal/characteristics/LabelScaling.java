package pilambda.internal.characteristics;

import java.util.Arrays;
import java.util.List;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Plant;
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
        floor = policy.plant().termination().floor(policy.plant().steadyState(), 0);
    }

    /** Whether the value is least at a fixed goal, and the labels hold nothing but the running cost. */
    public static boolean suits(Plant plant) {
        Problem problem = plant.problem();
        double[] units = plant.units().state();
        return plant.termination().hasGoal()
                && plant.movingGoal() == null
                && !problem.hasConstraints()
                && !problem.hasTarget()
                && !problem.hasNoise()
                && plant.termination().goals().stream()
                        .allMatch(goal -> Vectors.norm(Vectors.of(units.length, i -> goal.costate()[i] * units[i]))
                                < FLAT * plant.valueUnit());
    }

    /** Scales one trajectory's labels in place. A value becomes the sum of its later increments, each by its own factor. */
    void apply(List<double[]> rows) {
        double value = floor;
        double scaled = floor;
        double later = Double.NaN;
        for (int k = rows.size() - 1; k >= 0; k--) {
            double[] row = rows.get(k);
            int size = row.length / 2;
            double factor = factor(Arrays.copyOf(row, size), Arrays.copyOfRange(row, size, 2 * size), row[2 * size]);
            scaled += (row[2 * size] - value) * (Double.isNaN(later) ? factor : (factor + later) / 2);
            value = row[2 * size];
            later = factor;
            row[2 * size] = scaled;
            for (int i = size; i < 2 * size; i++) {
                row[i] *= factor;
            }
        }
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
