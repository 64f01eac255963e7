package pilambda.internal.labels;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import pilambda.internal.integration.BatchIntegrator;
import pilambda.internal.integration.Batches;
import pilambda.internal.integration.CostateOffset;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.integration.Violations;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;

/** Follows a policy without noise from many starts in parallel, and labels the points on the way. */
public record Characteristics(Policy policy, Workers workers) {
    /** A trajectory that breaks a constraint by this share of its scale gives no labels, as their size would swamp the others. */
    private static final double HOPELESS = 0.25;

    /** The labels of each start, earliest first. */
    public List<Labels> label(double[][] starts, Labelling how) {
        Violations violations = new Violations(policy);
        return Batches.map(starts, policy.value().batchSize(), workers, () -> new Pass(how, violations)::label);
    }

    /** One thread's integrators: forward for the trajectories, and backward for their labels. */
    private final class Pass {
        private final Labelling how;
        private final Violations violations;
        private final BatchIntegrator forward = new BatchIntegrator(policy, workers);
        private final CostateIntegrator backward;
        private final UnaryOperator<List<Label>> scaling;

        Pass(Labelling how, Violations violations) {
            this.how = how;
            this.violations = violations;
            backward = new CostateIntegrator(policy, how.rule(), how.damping(), how.penalty(), workers);
            scaling = how.scaled() ? new LabelScaling(policy)::apply : UnaryOperator.identity();
        }

        /** The labels of each start. */
        List<Labels> label(double[][] starts) {
            List<Trajectory> trajectories = forward.follow(starts, how.span());
            List<CostateStepper> steppers = IntStream.range(0, starts.length)
                    .mapToObj(k -> stepper(starts[k], trajectories.get(k)))
                    .toList();
            backward.integrate(steppers, CostateOffset.NONE);
            return IntStream.range(0, starts.length)
                    .mapToObj(k -> kept(trajectories.get(k), steppers.get(k)))
                    .toList();
        }

        private CostateStepper stepper(double[] start, Trajectory trajectory) {
            how.trim(policy.problem(), trajectory);
            double phase = new SplittableRandom(Arrays.hashCode(start)).nextDouble();
            return new CostateStepper(
                    policy.analysed(),
                    trajectory,
                    how.times(policy.analysed(), trajectory, phase),
                    backward.lastCorrections(trajectory),
                    how.span().accuracy().tolerance());
        }

        private Labels kept(Trajectory trajectory, CostateStepper stepper) {
            boolean hopeless = violations.onTheWay(trajectory).breach() > HOPELESS;
            List<Label> labels = stepper.labels().stream()
                    .filter(label -> !hopeless && how.keeps(policy.problem(), label))
                    .toList();
            return new Labels(
                    scaling.apply(labels),
                    trajectory.end() == Trajectory.End.FAILED
                                    || stepper.hasFailed()
                                    || (policy.analysed().termination().mustArrive()
                                            && trajectory.end() != Trajectory.End.ARRIVED)
                            ? 1
                            : 0);
        }
    }
}
