package pilambda.internal.characteristics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import pilambda.internal.controller.ValueFunction;
import pilambda.internal.formula.Kernel;
import pilambda.internal.numerics.OdeStepper;
import pilambda.internal.numerics.Vectors;

/** One thread's integrator: it advances a batch of steppers together, with one call of the value function a round. */
final class BatchIntegrator {
    /** Rounds between looks at whether the run should stop: often enough to stop within milliseconds. */
    private static final int CHECK_ROUNDS = 64;

    private final Policy policy;
    private final Workers workers;
    private final ValueFunction.Evaluator evaluator;
    private final Kernel forward;
    private final int size;
    private final double[][] points;
    private final double[] values;
    private final double[][] gradients;
    private final double[][] directions;
    private final double[][] products;
    private final double[] scalar = new double[1];
    private final double[] label;
    private final double[] control;
    private final double[][] in = new double[5][];
    private final double[][] out = new double[3][];
    private final double[] shifted;

    private final @Nullable Crossing crossing;
    private @Nullable Function<double[][], List<Snapshot>> snapshots;
    private CostateOffset offset = CostateOffset.NONE;
    private @Nullable Kernel backward;
    private @Nullable LabelScaling scaling;

    BatchIntegrator(Policy policy, Workers workers) {
        this.policy = policy;
        this.workers = workers;
        int batch = policy.value().batchSize();
        evaluator = policy.value().evaluator();
        forward = policy.loop().forward().newKernel();
        size = policy.problem().pointSize();
        points = new double[batch][];
        values = new double[batch];
        gradients = new double[batch][size];
        directions = new double[batch][size];
        products = new double[batch][size];
        label = new double[size];
        shifted = new double[size];
        control = new double[policy.softness().length];
        in[2] = policy.softness();
        in[3] = label;

        crossing = policy.loop().crossing();
    }

    void setOffset(CostateOffset offset) {
        this.offset = offset;
    }

    /** Follows one start with an offset to λ̂, which stays in force. */
    Trajectory follow(double[] start, CostateOffset push, Span span) {
        setOffset(push);
        return follow(new double[][] {start}, span).get(0);
    }

    List<Trajectory> follow(double[][] starts, Span span) {
        List<StateStepper> steppers = Arrays.stream(starts)
                .map(start -> new StateStepper(
                        policy.plant(),
                        span,
                        start,
                        span.accuracy().strict() && policy.switches() ? new SlidingMode(policy, evaluator) : null,
                        policy.loop().scenario().hasEvents() ? new Timetable(policy.loop()) : null,
                        crossing))
                .toList();
        run(steppers, active -> forwardRates(active, span.kind()));
        return steppers.stream().map(StateStepper::trajectory).toList();
    }

    /** λ − λ̂ and Φ − Φ̂ at the end of a trajectory. Unless it arrived, the estimate stands for the rest, and they are 0. */
    double[] lastCorrections(Trajectory path) {
        if (crossing == null || path.end() != Trajectory.End.ARRIVED) {
            return new double[size + 1];
        }
        snapshots = snapshots != null ? snapshots : Snapshot.taker(policy);
        double[] end = path.point(path.count() - 1);
        return crossing.corrections(end, snapshots.apply(new double[][] {end}).get(0));
    }

    void label(List<CostateStepper> steppers, Rule rule, double damping, Penalty.Weights weights) {
        double[] arrived = {weights.constraints(), weights.guidance()};
        double[] late = {weights.constraints(), weights.lateGuidance()};
        Kernel kernel =
                backward != null ? backward : policy.loop().backward(rule).newKernel();
        backward = kernel;
        run(
                steppers,
                active -> backwardRates(active, kernel, damping, stepper -> stepper.hasArrived() ? arrived : late));
    }

    LabelScaling scaling() {
        scaling = scaling != null ? scaling : new LabelScaling(policy);
        return scaling;
    }

    private <L extends OdeStepper> void run(List<L> steppers, Consumer<List<L>> rates) {
        List<L> active = new ArrayList<>(steppers);
        for (int round = 0; !active.isEmpty(); round++) {
            if (round % CHECK_ROUNDS == 0) {
                workers.checkCancelled();
            }
            rates.accept(active);
            for (int k = active.size() - 1; k >= 0; k--) {
                active.get(k).advance();
                if (!active.get(k).isRunning()) {
                    active.remove(k);
                }
            }
        }
    }

    private void forwardRates(List<StateStepper> steppers, Span.Kind kind) {
        double rho = policy.problem().discount();
        for (int k = 0; k < steppers.size(); k++) {
            points[k] = steppers.get(k).probe;
        }
        evaluator.evaluate(steppers.size(), points, values, gradients);
        for (int k = 0; k < steppers.size(); k++) {
            double[] rate = steppers.get(k).rate;
            setArguments(points[k], gradients[k], points[k][size + 1]);
            call(forward, rate, scalar, control);
            SlidingMode sliding = steppers.get(k).sliding;
            if (sliding != null) {
                sliding.adjust(points[k], gradients[k], control, rate, scalar);
            }
            Timetable timetable = steppers.get(k).timetable;
            if (timetable != null) {
                timetable.adjust(points[k], gradients[k], control, rate, scalar);
            }
            if (kind != Span.Kind.ACTUAL) {
                policy.plant().drift().reduceRate(rate);
            }
            steppers.get(k).runningCost = scalar[0];
            double running = kind == Span.Kind.RESIDUAL
                    ? scalar[0] + Vectors.dot(gradients[k], rate) - rho * values[k]
                    : scalar[0];
            rate[size] = rho > 0 ? running * Math.exp(-rho * points[k][size + 1]) : running;
            rate[size + 1] = 1;
        }
    }

    private void backwardRates(
            List<CostateStepper> steppers, Kernel kernel, double damping, Function<CostateStepper, double[]> weights) {
        for (int k = 0; k < steppers.size(); k++) {
            steppers.get(k).locateProbe();
            points[k] = steppers.get(k).point;
        }
        ValueFunction.Aim aim = (k, value, gradient) -> {
            CostateStepper stepper = steppers.get(k);
            stepper.value = value;
            System.arraycopy(gradient, 0, stepper.estimate, 0, size);
            in[4] = weights.apply(stepper);
            firstOrderRates(stepper, kernel, damping, directions[k]);
            return directions[k];
        };
        evaluator.expand(steppers.size(), points, aim, products);
        for (int k = 0; k < steppers.size(); k++) {
            for (int i = 0; i < size; i++) {
                steppers.get(k).rate[i] += products[k][i];
            }
        }
    }

    /** A stepper's rates but for the term ∇²Φ̂·v, and the direction v of that. */
    private void firstOrderRates(CostateStepper stepper, Kernel kernel, double damping, double[] direction) {
        double rho = policy.problem().discount();
        for (int i = 0; i < size; i++) {
            label[i] = stepper.estimate[i] + stepper.probe[i];
        }
        setArguments(stepper.point, stepper.estimate, stepper.probeTime());
        call(kernel, scalar, stepper.rate, direction);
        for (int i = 0; i < size; i++) {
            stepper.rate[i] -= rho * label[i] + damping * stepper.probe[i];
        }
        stepper.rate[size] = scalar[0] - rho * (stepper.value + stepper.probe[size]);
        stepper.rate[size + 1] = 1;
    }

    private void setArguments(double[] point, double[] estimate, double time) {
        in[0] = point;
        in[1] = offset.applied(time, estimate, shifted);
    }

    private void call(Kernel kernel, double[] first, double[] second, double[] third) {
        out[0] = first;
        out[1] = second;
        out[2] = third;
        kernel.run(in, out);
    }
}
