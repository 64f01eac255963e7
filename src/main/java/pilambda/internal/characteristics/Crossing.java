package pilambda.internal.characteristics;

import java.util.List;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Kernel;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;

/** Finds where trajectories meet {@code until}, and gives the labels there. It serves one thread at a time. */
final class Crossing {
    /** A crossing is located to this share of the integrator's tolerance. */
    private static final double PRECISION = 1e-2;

    /** While the gap is not closing, a step is at most this share of the time scale, so that none jumps over the target. */
    private static final double LONGEST_STEP = 0.25;

    /** A secant always shortens a step by a little, and never to nothing. */
    private static final double LEAST_SHARE = 0.01;

    private static final double MOST_SHARE = 0.999;

    /** The label grows without bound where a trajectory grazes the target, so a flatter angle than this counts as this. */
    private static final double GRAZING = 0.02;

    private final Plant plant;
    private final Kernel kernel;
    private final double[][] in = new double[1][];
    private final double[][] out;

    Crossing(Plant plant, Program program) {
        this.plant = plant;
        kernel = program.newKernel();
        int size = plant.problem().pointSize();
        out = new double[][] {new double[1], new double[size], new double[1], new double[size]};
    }

    /** From the point to the gap and the terminal cost, each with its gradient. */
    static Program compile(Plant plant) {
        Problem problem = plant.problem();
        Expr gap = plant.outline().boundaries().gap(problem);
        Expr terminal = problem.formulas().terminal();
        return new Program(
                List.of(problem.point()),
                List.of(
                        gap,
                        Derivative.gradient(gap, problem.point()),
                        terminal,
                        Derivative.gradient(terminal, problem.point())));
    }

    private double gap(double[] point) {
        in[0] = point;
        kernel.run(in, out);
        return out[0][0];
    }

    /**
     * The longest step from a point, or 0 if it has arrived. While the gap closes it is Newton's, which comes up to a convex
     * target from outside, and so cannot pass through it.
     */
    double longestStep(double[] point, double[] rate, double tolerance, boolean first) {
        double gap = gap(point);
        if (gap <= (first ? 0 : PRECISION * tolerance)) {
            return 0;
        }
        double closing = -Vectors.dot(out[1], rate);
        return Math.min(
                LONGEST_STEP * plant.analysis().time(),
                closing > 0 ? Math.max(gap, PRECISION * tolerance) / closing : Double.POSITIVE_INFINITY);
    }

    /** The share of a step that stays outside the target, by the secant; 1 if it goes no deeper than is allowed. */
    double shareOutside(double[] from, double[] to, double tolerance) {
        double after = gap(to);
        if (!(after < -PRECISION * tolerance)) {
            return 1;
        }
        double before = gap(from);
        return Math.max(LEAST_SHARE, Math.min(MOST_SHARE, before / (before - after)));
    }

    /** λ − λ̂ and then Φ − Φ̂ at a crossing. With the gap b, λ = ∇ψ + ν∇b, where ν makes the HJB equation hold. */
    double[] corrections(double[] point, Snapshot at) {
        gap(point);
        double[] half = plant.units().state();
        double[] normal = out[1];
        double[] slope = out[3];
        double head = Vectors.norm(Vectors.of(half.length, i -> normal[i] * half[i]))
                * Vectors.norm(Vectors.of(half.length, i -> at.flow()[i] / half[i]));
        double closing = Math.max(GRAZING * head, -Vectors.dot(normal, at.flow()));
        double multiplier =
                (Vectors.dot(slope, at.flow()) + at.cost() - plant.problem().discount() * out[2][0]) / closing;
        return Vectors.join(
                Vectors.of(normal.length, i -> slope[i] + multiplier * normal[i] - at.gradient()[i]),
                new double[] {out[2][0] - at.value()});
    }
}
