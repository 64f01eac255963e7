package pilambda.internal.labels;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Kernel;
import pilambda.internal.integration.CostateOffset;
import pilambda.internal.integration.Crossing;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.numerics.Lockstep;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.value.ValueFunction;

/** Carries the labels backward along a batch of trajectories together. It serves one thread at a time. */
public final class CostateIntegrator {
    private final Policy policy;
    private final Workers workers;
    private final ValueFunction.Evaluator evaluator;
    private final Kernel backward;
    private final double damping;

    private final @Nullable Crossing crossing;
    private final int size;
    private final double[][] points;
    private final double[][] directions;
    private final double[][] products;
    private final double[] hamiltonian = new double[1];
    private final double[] label;
    private final double[] shifted;
    private final double[][] in = new double[5][];
    private final double[][] out = new double[3][];
    private @Nullable Function<double[][], List<Snapshot>> snapshots;

    /** @param damping see {@link Labelling} */
    public CostateIntegrator(Policy policy, Rule rule, double damping, double penalty, Workers workers) {
        this.policy = policy;
        this.workers = workers;
        this.damping = damping;

        int batch = policy.value().batchSize();
        evaluator = policy.value().evaluator();
        backward = new Adjoints(policy.loop()).alongCharacteristic(rule).newKernel();
        crossing = Crossing.of(policy.loop());
        size = policy.problem().pointSize();
        points = new double[batch][];
        directions = new double[batch][size];
        products = new double[batch][size];
        label = new double[size];
        shifted = new double[size];
        in[2] = policy.softness();
        in[3] = label;
        in[4] = new double[] {penalty};
        out[0] = hamiltonian;
    }

    /**
     * The corrections λ − λ̂ and Φ − Φ̂ at the end of a trajectory, from which the backward pass starts. If the
     * trajectory reached a target, they come from the boundary condition there. Otherwise the network's estimate is
     * taken as the cost to go, so they are 0.
     */
    public double[] lastCorrections(Trajectory path) {
        if (crossing == null || path.end() != Trajectory.End.ARRIVED) {
            return new double[size + 1];
        }
        snapshots = snapshots != null ? snapshots : Snapshot.taker(policy);
        double[] end = path.point(path.count() - 1);
        return crossing.corrections(end, snapshots.apply(new double[][] {end}).get(0));
    }

    /**
     * Integrates each stepper backward to the start of its trajectory.
     *
     * @param offset the offset to λ̂ with which the trajectories were followed forward
     */
    public void integrate(List<CostateStepper> steppers, CostateOffset offset) {
        Lockstep.run(
                steppers,
                workers,
                active -> rates(active, (k, value, gradient) -> {
                    CostateStepper stepper = active.get(k);
                    stepper.value = value;
                    System.arraycopy(gradient, 0, stepper.estimate, 0, size);
                    in[1] = offset.applied(stepper.probeTime(), stepper.estimate, shifted);

                    firstOrderRates(stepper, directions[k]);
                    return directions[k];
                }));
    }

    private void rates(List<CostateStepper> steppers, ValueFunction.Aim aim) {
        for (int k = 0; k < steppers.size(); k++) {
            steppers.get(k).locateProbe();
            points[k] = steppers.get(k).point;
        }
        evaluator.expand(steppers.size(), points, aim, products);
        for (int k = 0; k < steppers.size(); k++) {
            for (int i = 0; i < size; i++) {
                steppers.get(k).rate[i] += products[k][i];
            }
        }
    }

    /** Fills in a stepper's rates, all but the term ∇²Φ̂·v, and the direction v of that term. */
    private void firstOrderRates(CostateStepper stepper, double[] direction) {
        double rho = policy.problem().discount();
        for (int i = 0; i < size; i++) {
            label[i] = stepper.estimate[i] + stepper.probe[i];
        }
        in[0] = stepper.point;
        out[1] = stepper.rate;
        out[2] = direction;
        backward.run(in, out);
        for (int i = 0; i < size; i++) {
            stepper.rate[i] -= rho * label[i] + damping * stepper.probe[i];
        }
        stepper.rate[size] = hamiltonian[0] - rho * (stepper.value + stepper.probe[size]);
        stepper.rate[size + 1] = 1;
    }
}
