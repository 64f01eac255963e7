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

/** Finds where trajectories meet {@code until}, and gives the labels there. It serves one thread at a time. */
public final class Crossing {
    /** A crossing is located to this share of the integrator's tolerance. */
    private static final double PRECISION = 1e-2;

    /** While the distance is not closing, a step is at most this share of the time scale, so that none jumps over the target. */
    private static final double LONGEST_STEP = 0.25;

    /** A secant always shortens a step by a little, and never to nothing. */
    private static final double LEAST_SHARE = 0.01;

    private static final double MOST_SHARE = 0.999;

    /** The label grows without bound where a trajectory grazes the target, so a flatter angle than this counts as this. */
    private static final double GRAZING = 0.02;

    /** Under noise, the distance over which the correction's slope is a difference. Its error vanishes as the correction does. */
    private static final double LAYER = 0.25;

    /** The distance b with its own dynamics: db = −closing dt + spread dW. */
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

    /** From the point and the control to the distance and the terminal cost, each with its gradient, and the size of the distance's noise. */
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
     * The longest step from a point, or 0 if it has arrived. While the distance closes it is Newton's, which comes up to a convex
     * target from outside, and so cannot pass through it.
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

    /** The share of a step that stays outside the target, by the secant; 1 if it goes no deeper than is allowed. */
    double shareOutside(double[] from, double[] to, double tolerance) {
        double after = distance(to);
        if (!(after < -PRECISION * tolerance)) {
            return 1;
        }
        double before = distance(from);
        return Math.max(LEAST_SHARE, Math.min(MOST_SHARE, before / (before - after)));
    }

    /** λ − λ̂ and then Φ − Φ̂ at a crossing. With the distance b, λ = ∇ψ + ν∇b, where ν makes the HJB equation hold. */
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
     * The same for a sample path, which ends only near the boundary. The HJB equation no longer fixes ν where noise carries the
     * path across, so there it comes from a difference of values.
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
