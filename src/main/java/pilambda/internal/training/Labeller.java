package pilambda.internal.training;

import pilambda.internal.characteristics.Characteristics;
import pilambda.internal.characteristics.Labelling;
import pilambda.internal.characteristics.Labels;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.controller.Normalisation;

/** Steps 2 and 3, label: follows the policy's characteristics from many starts, and integrates backward along each. */
record Labeller(TrainingTask task, Workers workers, double[][] resting) {
    Labels label(Policy policy, TrainingState state, IterationSchedule schedule) {
        Normalisation normalisation = state.current().fitted().network().normalisation();
        StartSampler sampler = new StartSampler(task, workers, resting);
        Characteristics characteristics = new Characteristics(policy, workers);
        Labelling how = schedule.labelling(normalisation);
        Labels labels = characteristics.label(
                sampler.draw(
                        schedule.trajectories(),
                        schedule.iteration(),
                        policy,
                        normalisation,
                        state.carryover().ends()),
                how);
        int more = schedule.moreTrajectories(labels.count());
        return more == 0
                ? labels
                : labels.with(characteristics
                        .label(sampler.more(more, schedule.iteration()), how)
                        .rows());
    }
}
