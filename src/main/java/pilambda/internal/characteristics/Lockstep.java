package pilambda.internal.characteristics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import pilambda.internal.controller.ValueFunction;
import pilambda.internal.formula.Kernel;
import pilambda.internal.problem.Vectors;

/** One thread's integrator: it advances a batch of lanes together, with one call of the value function a round. */
final class Lockstep {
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
    private final double[][] in = new double[4][];
    private final double[][] out = new double[3][];
    private final double[] nudged;
    private Nudge nudge = Nudge.NONE;
    private @Nullable Kernel backward;

    Lockstep(Policy policy, Workers workers) {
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
        nudged = new double[size];
        control = new double[policy.softness().length];
        in[2] = policy.softness();
        in[3] = label;
    }

    void setNudge(Nudge offset) {
        nudge = offset;
    }

    List<Trajectory> follow(double[][] starts, Span span) {
        List<ForwardLane> lanes = Arrays.stream(starts)
                .map(start -> new ForwardLane(policy.plant(), span, start))
                .toList();
        run(lanes, active -> forwardRates(active, span.residual()));
        return lanes.stream().map(ForwardLane::trajectory).toList();
    }

    void label(List<BackwardLane> lanes, Rule rule, double damping) {
        Kernel kernel =
                backward != null ? backward : policy.loop().backward(rule).newKernel();
        backward = kernel;
        run(lanes, active -> backwardRates(active, kernel, damping));
    }

    private <L extends Lane> void run(List<L> lanes, Consumer<List<L>> rates) {
        List<L> active = new ArrayList<>(lanes);
        for (int round = 0; !active.isEmpty(); round++) {
            if (round % 64 == 0) {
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

    private void forwardRates(List<ForwardLane> lanes, boolean residual) {
        double rho = policy.problem().discount();
        for (int k = 0; k < lanes.size(); k++) {
            points[k] = lanes.get(k).probe;
        }
        evaluator.evaluate(lanes.size(), points, values, gradients);
        for (int k = 0; k < lanes.size(); k++) {
            double[] rate = lanes.get(k).rate;
            call(forward, k, points[k][size + 1], rate, scalar, control);
            double running = residual ? scalar[0] + Vectors.dot(gradients[k], rate) - rho * values[k] : scalar[0];
            rate[size] = rho > 0 ? running * Math.exp(-rho * points[k][size + 1]) : running;
            rate[size + 1] = 1;
        }
    }

    private void backwardRates(List<BackwardLane> lanes, Kernel kernel, double damping) {
        double rho = policy.problem().discount();
        for (int k = 0; k < lanes.size(); k++) {
            lanes.get(k).locateProbe();
            points[k] = lanes.get(k).point;
        }
        evaluator.evaluate(lanes.size(), points, values, gradients);
        for (int k = 0; k < lanes.size(); k++) {
            BackwardLane lane = lanes.get(k);
            for (int i = 0; i < size; i++) {
                label[i] = gradients[k][i] + lane.probe[i];
            }
            call(kernel, k, lane.probeTime(), scalar, lane.rate, directions[k]);
            for (int i = 0; i < size; i++) {
                lane.rate[i] -= rho * label[i] + damping * lane.probe[i];
            }
            lane.rate[size] = scalar[0] - rho * (values[k] + lane.probe[size]);
            lane.rate[size + 1] = 1;
            lane.value = values[k];
            System.arraycopy(gradients[k], 0, lane.estimate, 0, size);
        }
        evaluator.curvature(lanes.size(), points, directions, products);
        for (int k = 0; k < lanes.size(); k++) {
            for (int i = 0; i < size; i++) {
                lanes.get(k).rate[i] += products[k][i];
            }
        }
    }

    private void call(Kernel kernel, int k, double time, double[] first, double[] second, double[] third) {
        in[0] = points[k];
        in[1] = nudge.applied(time, gradients[k], nudged);
        out[0] = first;
        out[1] = second;
        out[2] = third;
        kernel.run(in, out);
    }
}
