package pilambda.internal.training;

import pilambda.internal.characteristics.Characteristics;
import pilambda.internal.characteristics.Labels;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.controller.Normalisation;

/** Steps 2 and 3, label: follows the policy's characteristics from many starts, and integrates backward along each. */
record Labeller(TrainingTask task, Workers workers) {
    Labels label(Policy policy, TrainingState state, IterationSchedule schedule) {
        Normalisation normalisation = state.current().fitted().network().normalisation();
        double[][] starts = new StartSampler(task, workers)
                .draw(
                        schedule.trajectories(),
                        schedule.iteration(),
                        policy,
                        normalisation,
                        state.carryover().ends());
        return new Characteristics(policy, workers).label(starts, schedule.labelling(normalisation));
    }
}
