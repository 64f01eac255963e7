package pilambda.internal.labels;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Program;
import pilambda.internal.integration.Crossing;
import pilambda.internal.integration.PathStepper;
import pilambda.internal.integration.SamplePath;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.value.SecondOrder;
import pilambda.internal.value.ValueFunction;

/**
 * The labels along a sample path. By Itô's formula a policy's value is Φ̂ + E ∫ exp(−ρt) R dt, where R is the HJB residual of
 * Φ̂. That is the cost less the martingale ∫ exp(−ρt) λ̂·σ dW, and both its variance and its error from the steps vanish with R.
 * The gradient label is the derivative of that sum along the same noise, by the adjoint of each step. It serves one thread at a time.
 */
final class PathAdjoint {
    /** Smooth noise seldom changes a gradient by more than this share in one step, so that much is not damped. */
    private static final double MILD = 0.1;

    /**
     * The labels of one path, with what is needed to add the part of the value that lies beyond a cut.
     *
     * @param remaining for each label, the discount factor exp(−ρΔt) over the time from it to the end of the path; 0
     *     unless the path was cut short
     * @param lasting the mean of R over the second half of the path; NaN unless the path was cut short
     */
    record Result(List<Label> labels, List<Double> remaining, double lasting) {}

    private final AnalysedProblem analysed;
    private final PathStepper stepper;
    private final ItoTerm ito;
    private final ValueFunction.Evaluator evaluator;

    /** Compiled when first needed, since a deployed law has values but cannot be differentiated. */
    private final Supplier<Program> compiled;

    private Program.@Nullable Caller pullBack;
    private final double[] softness;
    private final @Nullable Crossing crossing;
    private final int size;
    private final double discount;
    private final boolean additive;

    /** @param stepper draws the further paths that a label at a target needs */
    PathAdjoint(Policy policy, PathStepper stepper) {
        this.stepper = stepper;
        analysed = policy.analysed();
        ito = new ItoTerm(policy);
        evaluator = SecondOrder.of(analysed.problem(), policy.value());
        compiled = new Adjoints(policy.loop())::alongPath;
        softness = policy.softness();
        crossing = Crossing.of(policy.loop());
        size = analysed.problem().pointSize();
        discount = analysed.problem().discount();
        additive = analysed.problem().noise().isAdditive();
    }

    /** The value label of the start alone, with no penalty. It needs no adjoint. */
    Result value(SamplePath path, long seed) {
        return new Pass(path, seed, 0, 0).run(new int[] {0}, false);
    }

    /**
     * The value and gradient labels along a path.
     *
     * @param nodes the indices of the nodes to label, in rising order
     */
    Result label(SamplePath path, long seed, int[] nodes, Labelling how) {
        return new Pass(path, seed, how.damping(), how.penalty()).run(nodes, true);
    }

    /** One sample of λ − λ̂ at a point, with no damping and no penalty. It is NaN if the path fails. */
    double[] correction(double[] point, long seed) {
        SamplePath path = stepper.draw(point, seed);
        if (path.trajectory().end() == Trajectory.End.FAILED) {
            return Vectors.of(size, i -> Double.NaN);
        }
        double[] label = new Pass(path, seed, 0, 0)
                .run(new int[] {0}, true)
                .labels()
                .get(0)
                .gradient();
        return Vectors.of(
                size, i -> label[i] - path.nodes().get(0).here().seen().gradient()[i]);
    }

    /** The same for Φ − Φ̂. */
    double valueCorrection(double[] point, long seed) {
        SamplePath path = stepper.draw(point, seed);
        if (path.trajectory().end() == Trajectory.End.FAILED) {
            return Double.NaN;
        }
        return value(path, seed).labels().get(0).value()
                - path.nodes().get(0).here().seen().value();
    }

    /** The way back along one path. It carries the corrections λ − λ̂ and Φ − Φ̂, by the trapezoidal rule. */
    private final class Pass {
        private final Trajectory trajectory;
        private final List<SamplePath.Node> nodes;
        private final SplittableRandom random;
        private final double damping;
        private final double firmness;

        private double[] slope = new double[size];
        private double level;

        Pass(SamplePath path, long seed, double damping, double firmness) {
            trajectory = path.trajectory();
            nodes = path.nodes().subList(0, trajectory.count());
            random = new SplittableRandom(seed).split();
            this.damping = damping;
            this.firmness = firmness;
        }

        Result run(int[] wanted, boolean adjoint) {
            List<Label> labels = new ArrayList<>();
            List<Double> remaining = new ArrayList<>();
            boolean cut = trajectory.end() == Trajectory.End.CUT;
            double lasting = 0;
            double lastingTime = 0;
            for (int k = nodes.size() - 1, next = wanted.length - 1; next >= 0; k--) {
                SamplePath.Stage here = nodes.get(k).here();
                double after = k + 1 < nodes.size() ? nodes.get(k + 1).length() : 0;
                List<ItoTerm.Probe> probes = ito.probes(here.point(), here.seen(), random);
                double[][] source = adjoint ? source(here, probes) : new double[][] {new double[size], {0}};
                double residual = here.seen().residual(discount) + ItoTerm.sum(probes) + source[1][0];
                if (after == 0) {
                    begin(here, residual, adjoint);
                } else {
                    level *= Math.exp(-discount * after);
                    slope = adjoint ? stepBack(here, nodes.get(k + 1)) : slope;
                }
                add(after / 2, residual, source[0]);
                if (k == wanted[next]) {
                    labels.add(new Label(
                            here.point(),
                            Vectors.of(size, i -> here.seen().gradient()[i] + slope[i]),
                            here.seen().value() + level));
                    remaining.add(cut ? Math.exp(-discount * (trajectory.duration() - trajectory.time(k))) : 0);
                    next--;
                }
                add(nodes.get(k).length() / 2, residual, source[0]);
                double late = cut && 2 * trajectory.time(k) >= trajectory.duration() ? after : 0;
                lasting += late * residual;
                lastingTime += late;
            }
            Collections.reverse(labels);
            Collections.reverse(remaining);
            return new Result(labels, remaining, lasting / lastingTime);
        }

        /**
         * Sets the corrections at the end of the path, where the backward pass begins. They stay 0 unless the path
         * reached a target: at a horizon the estimate is exact by construction, and after a cut it is taken as the cost
         * to go.
         */
        private void begin(SamplePath.Stage end, double residual, boolean adjoint) {
            if (crossing != null && trajectory.end() == Trajectory.End.ARRIVED) {
                double[] corrections = crossing.noisyCorrections(
                        end.point(),
                        end.seen(),
                        residual,
                        point -> adjoint ? valueCorrection(point, random.nextLong()) : Double.NaN);
                slope = Arrays.copyOf(corrections, size);
                level = corrections[size];
            }
        }

        private void add(double time, double residual, double[] gradient) {
            level += time * residual;
            Arrays.setAll(slope, i -> slope[i] + time * gradient[i]);
        }

        /**
         * Returns two arrays. The first is ∇R, including the gradient of the penalty. The second holds one number, the
         * penalty itself, which the caller adds to R.
         */
        private double[][] source(SamplePath.Stage at, List<ItoTerm.Probe> probes) {
            Snapshot seen = at.seen();
            double[] sum = Vectors.of(size, i -> -discount * seen.gradient()[i]);
            double[] direction = Arrays.copyOf(seen.flow(), seen.gradient().length);
            double penalty = 0;
            for (int k = 0; k < probes.size(); k++) {
                ItoTerm.Probe probe = probes.get(k);
                double[][] parts = call(
                        at, k == 0 ? 1 : 0, k == 0 ? seen.gradient() : new double[size], probe.white(), probe.bend());
                Arrays.setAll(sum, i -> sum[i] + parts[0][i] + probe.slope()[i]);
                Arrays.setAll(direction, i -> direction[i] + parts[1][i]);
                penalty += parts[2][0];
            }
            return new double[][] {withCurvature(at, sum, direction), {penalty}};
        }

        /**
         * Carries the correction λ − λ̂ back over one step of length h. It is multiplied by exp(−(ρ + β)h), for the
         * discount and the damping, and then by the transposed Jacobian of Heun's step.
         *
         * <p>Noise that depends on the state multiplies it by 1 + a, with a = σ′ΔW. Where σ′ is infinite, as that of a root at 0, so is the variance. It is therefore
         * divided by √(1 + a²), which keeps its mean square, once a is more than {@link #MILD}. Like any damping, that leaves an exact value as it is.
         */
        private double[] stepBack(SamplePath.Stage from, SamplePath.Node to) {
            double h = to.length();
            double fading = Math.exp(-(discount + damping) * h);
            double[] c = Vectors.of(size, i -> fading * slope[i]);
            double[] trial =
                    transposed(to.trial(), Vectors.of(size, i -> h / 2 * c[i]), new double[to.increment().length], c);
            double[] both = Vectors.of(size, i -> c[i] + trial[i]);
            double[] first = transposed(from, Vectors.of(size, i -> h * (c[i] / 2 + trial[i])), to.increment(), both);
            double kept = additive
                    ? 1
                    : 1
                            / Math.hypot(
                                    1,
                                    Vectors.positiveOr(
                                            length(transposed(from, new double[size], to.increment(), both))
                                                            / length(both)
                                                    - MILD,
                                            0));
            return Vectors.of(size, i -> kept * (both[i] + first[i]));
        }

        private double length(double[] gradient) {
            double[] half = analysed.units().state();
            return Vectors.norm(Vectors.of(half.length, i -> gradient[i] * half[i]));
        }

        /** The gradient of g·p + (σξ)·q with respect to the point, in closed loop, where ξ is {@code white}. */
        private double[] transposed(SamplePath.Stage at, double[] p, double[] white, double[] q) {
            double[][] parts = call(at, 0, p, white, q);
            return withCurvature(at, parts[0], parts[1]);
        }

        private double[][] call(SamplePath.Stage at, double costs, double[] p, double[] white, double[] q) {
            if (pullBack == null) {
                pullBack = compiled.get().caller();
            }
            return pullBack.call(
                    at.point(),
                    at.seen().gradient(),
                    softness,
                    at.seen().control(),
                    new double[] {costs, firmness},
                    p,
                    white,
                    q);
        }

        private double[] withCurvature(SamplePath.Stage at, double[] partial, double[] direction) {
            double[][] product = new double[1][size];
            if (Vectors.norm(direction) > 0) {
                evaluator.curvature(1, new double[][] {at.point()}, new double[][] {direction}, product);
            }
            return Vectors.of(size, i -> partial[i] + product[0][i]);
        }
    }
}
