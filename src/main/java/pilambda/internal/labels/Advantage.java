package pilambda.internal.labels;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.integration.PathStepper;
import pilambda.internal.integration.SamplePath;
import pilambda.internal.integration.SamplePaths;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.law.Minimiser;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.Policy;
import pilambda.internal.problem.Problem;

/**
 * Samples what one more step of policy iteration would gain under noise. With λ the true gradient of the policy's cost, that is
 * E ∫ exp(−ρt) [H(a, λ) − min H(·, λ)] dt along the policy's own paths, where a is its control. Policy iteration is Newton's method, so near the optimum this
 * is the cost above the optimum. Far from it, it is less. It serves one thread at a time.
 *
 * <p>A label from one path is λ plus noise. The bracket is convex in λ, so noise alone would pass for a gain. It is therefore taken by the
 * midpoint rule on the way from λ̂ to λ, with one label for the slope at the midpoint and an independent one for the way. Where λ̂ is right,
 * the mean of that is 0 however large the noise is.
 */
public final class Advantage {
    /** A row of the Hessian is a difference of labels, so many half-ranges apart and under the same noise. */
    private static final double STEP = 0.05;

    /** The same for a gradient. It is shorter, so that it seldom spans a cliff. */
    private static final double SLOPE_STEP = 0.02;

    /** The slope of the bracket along a label is a difference over this share of it. */
    private static final double NUDGE = 1e-4;

    private final Policy policy;
    private final Problem problem;
    private final PathStepper stepper;
    private final PathAdjoint adjoint;
    private final Program.Caller gain;

    /** @param policy one that can be differentiated */
    public Advantage(Policy policy, Span span) {
        this.policy = policy;
        problem = policy.problem();
        stepper = new PathStepper(policy, span, SamplePaths.ROUGH);
        adjoint = new PathAdjoint(policy, stepper);
        gain = policy.loop()
                .program(Advantage.class, () -> {
                    Minimiser best = new Minimiser(policy.analysed().survey(), Expr.ZERO);
                    Expr hamiltonian = problem.hamiltonian(best.costate());
                    return new Program(
                            List.of(problem.point(), best.costate(), problem.control()),
                            List.of(hamiltonian.minus(problem.under(best.control(), hamiltonian))));
                })
                .caller();
    }

    /** An estimate of the gain from a start, from one point of one path. It is NaN if a path fails. */
    public double sample(double[] start, SplittableRandom random) {
        SamplePath path = stepper.draw(start, random.nextLong());
        Trajectory trajectory = path.trajectory();
        if (trajectory.end() == Trajectory.End.FAILED) {
            return Double.NaN;
        }
        double discount = problem.discount();
        double length = trajectory.duration();
        double weight = discount == 0
                ? length
                : (trajectory.end() == Trajectory.End.CUT ? 1 : -Math.expm1(-discount * length)) / discount;
        double share = random.nextDouble() * weight;
        double drawn = discount == 0 ? share : -Math.log1p(-discount * share) / discount;
        // The second half of a path that was cut short stands for what comes after it.
        double time = drawn <= length ? drawn : length * random.nextDouble(0.5, 1);
        return length == 0
                ? 0
                : weight * at(path.nodes().get(trajectory.interval(time)).here(), random);
    }

    private double at(SamplePath.Stage here, SplittableRandom random) {
        double[] first = correction(here, random.nextLong());
        double[] second = correction(here, random.nextLong());
        double[] estimate = here.seen().gradient();
        DoubleBinaryOperator at = (a, b) -> gain.call(
                        here.point(),
                        Vectors.of(estimate.length, i -> estimate[i] + a * first[i] + b * second[i]),
                        here.seen().control())[0][0];
        double slope = (at.applyAsDouble(0.5, NUDGE)
                        - at.applyAsDouble(0.5, 0)
                        + at.applyAsDouble(NUDGE, 0.5)
                        - at.applyAsDouble(0, 0.5))
                / (2 * NUDGE);
        return at.applyAsDouble(0, 0) + slope;
    }
    /** One sample of the error of all that the law sees, in the layout of {@link Problem#costate}. */
    private double[] correction(SamplePath.Stage here, long seed) {
        double[] point = here.point();
        double[] slope = slopeError(point, seed);
        Stream<double[]> rows = Arrays.stream(problem.noise().controlled()).mapToObj(i -> {
            double step = STEP * policy.analysed().units().state()[i];
            double[] above = slopeError(Vectors.moved(point, i, step), seed);
            return Vectors.of(slope.length, k -> (above[k] - slope[k]) / step);
        });
        return Vectors.join(Stream.concat(Stream.of(bounded(slope, here.seen().gradient())), rows)
                .toArray(double[][]::new));
    }

    /**
     * One sample of λ − λ̂. The derivative of a path that grazes a constraint or a target can be huge, so with those it is a difference of
     * value labels under the same noise. Each step is toward the middle of the ranges.
     */
    private double[] slopeError(double[] point, long seed) {
        if (!problem.hasConstraints() && !problem.hasTarget()) {
            return adjoint.correction(point, seed);
        }
        double own = adjoint.valueCorrection(point, seed);
        return Vectors.of(point.length, i -> {
            if (i >= problem.dimension()) {
                return 0;
            }
            double step = Math.copySign(
                    SLOPE_STEP * policy.analysed().units().state()[i],
                    problem.states().get(i).middle() - point[i]);
            return (adjoint.valueCorrection(Vectors.moved(point, i, step), seed) - own) / step;
        });
    }

    /** A sample of λ − λ̂, shortened to the length of λ̂ or of a typical gradient. A path that grazes a limit can give one that is a hundred times
     * as long. The bracket is not quadratic that far out, so one such sample would outweigh a thousand others.
     */
    private double[] bounded(double[] error, double[] estimate) {
        double[] half = policy.analysed().units().state();
        ToDoubleFunction<double[]> length =
                gradient -> Vectors.norm(Vectors.of(half.length, i -> gradient[i] * half[i]));
        double share =
                Math.max(length.applyAsDouble(estimate), policy.analysed().valueUnit()) / length.applyAsDouble(error);
        return share < 1 ? Vectors.of(error.length, i -> share * error[i]) : error;
    }
}
