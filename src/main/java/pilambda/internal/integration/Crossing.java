package pilambda.internal.integration;

import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Kernel;
import pilambda.internal.formula.Op;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.ClosedLoop;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.problem.Problem;

/**
 * Finds where trajectories enter the target, which is the set on which {@code until} holds, and gives the labels there.
 * Throughout, b is the signed distance from the target, scaled so that typical starts have b ≈ 1, and ψ is the terminal
 * cost. It serves one thread at a time.
 */
public final class Crossing {
    /** A crossing is located to this share of the integrator's tolerance. */
    private static final double PRECISION = 1e-2;

    /**
     * No step is longer than this share of the {@link pilambda.internal.analysis.TimeScales#time time scale}. While a
     * trajectory is not approaching the target, nothing else keeps a long step from jumping over it.
     */
    private static final double LONGEST_STEP = 0.25;

    /**
     * A step that went too deep into the target is cut to no less than this share of its length, so that time still
     * advances.
     */
    private static final double LEAST_SHARE = 0.01;

    /**
     * Such a step is cut to no more than this share of its length, so that each retry is shorter than the one before.
     */
    private static final double MOST_SHARE = 0.999;

    /**
     * The label at a crossing is divided by the speed of approach −∇b·g, which vanishes where a trajectory grazes the
     * target. To keep the label finite, that speed counts as at least this share of ‖∇b‖·‖g‖. That is an angle of about
     * 1°.
     */
    private static final double GRAZING = 0.02;

    /**
     * Under noise, the slope of Φ − Φ̂ across the target's boundary is a finite difference over a boundary layer of
     * this thickness in b. So wide a difference is good enough, because its error vanishes as Φ − Φ̂ does.
     */
    private static final double LAYER = 0.25;

    /** The distance b from the target, with the coefficients of its own SDE: db = −closing dt + spread dW. */
    record Approach(double distance, double closing, double spread) {}

    private final AnalysedProblem analysed;
    private final Kernel kernel;
    private final double[][] in = new double[2][];
    private final double[][] out;

    /** A finder of crossings for one thread, or null if the problem has no target. */
    public static @Nullable Crossing of(ClosedLoop loop) {
        AnalysedProblem analysed = loop.analysed();
        return analysed.problem().hasTarget()
                ? new Crossing(analysed, loop.program(Crossing.class, () -> compile(analysed)))
                : null;
    }

    private Crossing(AnalysedProblem analysed, Program program) {
        this.analysed = analysed;
        kernel = program.newKernel();
        int size = analysed.problem().pointSize();
        in[1] = analysed.units().rest();
        out = new double[][] {new double[1], new double[size], new double[1], new double[size], new double[1]};
    }

    /**
     * Compiles a program whose arguments are the point and the control. Its results are b, ∇b, ψ, ∇ψ and ‖σᵀ∇b‖, which
     * is the strength of the noise in b.
     */
    private static Program compile(AnalysedProblem analysed) {
        Problem problem = analysed.problem();
        Expr distance = analysed.survey().boundaries().targetDistance(problem);
        Expr terminal = problem.formulas().terminal();
        Expr normal = Derivative.gradient(distance, problem.point());
        Expr spread = Derivative.pullBack(
                        problem.dynamics().shock(), normal, problem.noise().white())
                .square()
                .sum()
                .apply(Op.SQRT);
        return new Program(
                List.of(problem.point(), problem.control()),
                List.of(distance, normal, terminal, Derivative.gradient(terminal, problem.point()), spread));
    }

    private double distance(double[] point) {
        in[0] = point;
        kernel.run(in, out);
        return out[0][0];
    }

    /**
     * The longest step that may be taken from a point, or 0 if the point has arrived. While the trajectory approaches
     * the target, the step is at most b/(−ḃ), which is Newton's step toward b = 0. Along a straight path, such steps
     * come up to a convex target from outside, and cannot pass through it.
     */
    double longestStep(double[] point, double[] rate, double tolerance, boolean first) {
        double distance = distance(point);
        if (distance <= (first ? 0 : PRECISION * tolerance)) {
            return 0;
        }
        double closing = -Vectors.dot(out[1], rate);
        return Math.min(
                LONGEST_STEP * analysed.times().time(),
                closing > 0 ? Math.max(distance, PRECISION * tolerance) / closing : Double.POSITIVE_INFINITY);
    }

    /**
     * The share of a step that lies outside the target, by linear interpolation of b between the step's ends. It is 1
     * if the step ends outside the target, or inside it by no more than the precision of a crossing.
     */
    double shareOutside(double[] from, double[] to, double tolerance) {
        double after = distance(to);
        if (!(after < -PRECISION * tolerance)) {
            return 1;
        }
        double before = distance(from);
        return Math.max(LEAST_SHARE, Math.min(MOST_SHARE, before / (before - after)));
    }

    /**
     * The corrections at a crossing, as one array: the components of λ − λ̂, followed by Φ − Φ̂. On the boundary Φ = ψ,
     * so λ can differ from ∇ψ only along the normal: λ = ∇ψ + ν∇b. The HJB equation then gives ν = (∇ψ·g + l −
     * ρψ)/(−∇b·g).
     */
    public double[] corrections(double[] point, Snapshot at) {
        distance(point);
        double[] half = analysed.units().state();
        double[] normal = out[1];
        double[] slope = out[3];
        double head = Vectors.norm(Vectors.of(half.length, i -> normal[i] * half[i]))
                * Vectors.norm(Vectors.of(half.length, i -> at.flow()[i] / half[i]));
        double closing = Math.max(GRAZING * head, -Vectors.dot(normal, at.flow()));
        double multiplier =
                (Vectors.dot(slope, at.flow()) + at.cost() - analysed.problem().discount() * out[2][0]) / closing;
        return Vectors.join(
                Vectors.of(normal.length, i -> slope[i] + multiplier * normal[i] - at.gradient()[i]),
                new double[] {out[2][0] - at.value()});
    }

    Approach approach(double[] point, Snapshot at) {
        in[1] = at.control();
        return new Approach(distance(point), -Vectors.dot(out[1], at.flow()), out[4][0]);
    }

    /**
     * Like {@link #corrections}, for a sample path, which ends near the boundary and not exactly on it. Where noise
     * carries the path across, the HJB equation holds second derivatives and no longer fixes ν. The slope along the
     * normal is therefore a weighted mean of two estimates: that of the HJB equation, weighted by the speed of
     * approach, and a difference of values across the boundary layer, weighted by the diffusion.
     *
     * @param correction gives a sample of Φ − Φ̂ at a point outside the target
     */
    public double[] noisyCorrections(
            double[] point, Snapshot at, double residual, ToDoubleFunction<double[]> correction) {
        Approach approach = approach(point, at);
        double[] half = analysed.units().state();
        double[] normal = out[1].clone();
        double[] outward = Vectors.of(half.length, i -> normal[i] * half[i] * half[i]);
        double[] miss = Vectors.of(normal.length, i -> out[3][i] - at.gradient()[i]);
        double across = Vectors.dot(miss, outward) / Vectors.dot(normal, outward);
        double level = out[2][0] - at.value() - approach.distance() * across;
        double head = Math.sqrt(Vectors.dot(normal, outward))
                * Vectors.norm(Vectors.of(half.length, i -> at.flow()[i] / half[i]));
        double closing = Math.max(GRAZING * head, approach.closing());
        double diffusion = approach.spread() * approach.spread() / LAYER;
        double difference = diffusion == 0
                ? 0
                : (correction.applyAsDouble(Vectors.of(
                                        point.length,
                                        i -> point[i]
                                                + (i < half.length
                                                        ? LAYER * outward[i] / Vectors.dot(normal, outward)
                                                        : 0)))
                                - level)
                        / LAYER;
        double change = (Vectors.dot(miss, at.flow())
                        + across * approach.closing()
                        + residual
                        - analysed.problem().discount() * level
                        + (Double.isFinite(difference) ? diffusion * difference : 0))
                / (closing + diffusion);
        return Vectors.join(
                Vectors.of(normal.length, i -> miss[i] + (change - across) * normal[i]), new double[] {level});
    }
}
