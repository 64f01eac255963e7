package pilambda.internal.training;

import java.util.List;
import java.util.function.Supplier;
import pilambda.internal.labels.Collocation;
import pilambda.internal.labels.Label;
import pilambda.internal.labels.Labelling;
import pilambda.internal.labels.Labels;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.value.Normalisation;

/** Steps 2 and 3, label: follows the policy's characteristics from many starts, and integrates backward along each. */
record Labeller(TrainingTask task, Workers workers) {
    /** While the policy matches every optimal trajectory and loses no start, more are sought only once in so many iterations. */
    private static final int IDLE_ITERATIONS = 4;

    /**
     * An iteration's labels.
     *
     * @param extremals gives the optimal trajectories for the next iteration. It may run beside the fit.
     */
    record Labelled(Labels labels, Supplier<List<Extremal>> extremals) {}

    Labelled label(Policy policy, TrainingState state, IterationSchedule schedule) {
        List<Extremal> known = state.carryover().extremals();
        if (state.isSeeded() && !state.current().isPolicy()) {
            return new Labelled(
                    new Labels(
                            known.stream().flatMap(one -> one.labels().stream()).toList(), 0),
                    () -> task.problem().hasNoise() ? List.of() : known);
        }
        Normalisation normalisation = state.current().fitted().network().normalisation();
        Labelling how = schedule.labelling(normalisation);
        double[][] starts =
                new TrainingStarts(task, workers).draw(schedule.trajectories(), schedule.iteration(), policy);
        List<Labels> each = Rollouts.of(policy, workers).label(starts, how);
        if (!state.isSeeded()) {
            List<Label> all = Labels.joined(each).all();
            if (task.uses(Mechanism.COLLOCATION)) {
                all = new Collocation(policy, state.current().fitted().network(), how.penalty(), workers)
                        .smoothed(all, task.random("centres", schedule.iteration()));
            }
            return new Labelled(new Labels(all, 0), () -> known);
        }
        // A lost trajectory has no finite cost, and the optimiser can say what the policy should have done.
        Labels kept = new Labels(
                each.stream()
                        .filter(one -> one.failed() == 0)
                        .flatMap(one -> one.all().stream())
                        .toList(),
                0);
        Corrector corrector = new Corrector(task, workers, policy, known);
        List<Label> unmatched = corrector.unmatched();
        boolean searches = !unmatched.isEmpty()
                || kept.count() < Labels.joined(each).count()
                || schedule.iteration() % IDLE_ITERATIONS == 0;
        return new Labelled(
                kept.with(unmatched),
                () -> searches
                        ? corrector.extended(List.of(starts), each, task.random("suspects", schedule.iteration()))
                        : known);
    }
}
