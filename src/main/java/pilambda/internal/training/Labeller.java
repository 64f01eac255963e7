package pilambda.internal.training;

import pilambda.internal.labels.Labelling;
import pilambda.internal.labels.Labels;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.rollout.Rollout;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.value.Normalisation;

/** Steps 2 and 3, label: follows the policy's characteristics from many starts, and integrates backward along each. */
record Labeller(TrainingTask task, Workers workers, double[][] resting) {
    Labels label(Policy policy, TrainingState state, IterationSchedule schedule) {
        Normalisation normalisation = state.current().fitted().network().normalisation();
        TrainingStarts sampler = new TrainingStarts(task, workers, resting);
        Rollout rollout = Rollouts.of(policy, workers);
        Labelling how = schedule.labelling(normalisation);
        Labels labels = rollout.label(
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
                : labels.with(rollout.label(sampler.more(more, schedule.iteration()), how)
                        .all());
    }
}
