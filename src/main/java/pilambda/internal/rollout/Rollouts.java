package pilambda.internal.rollout;

import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;

/** Chooses the {@link Rollout} for a policy. */
public final class Rollouts {
    private Rollouts() {}

    /** The choice goes by the policy and not by the run, since {@code --plant} can add noise to a model that had none. */
    public static Rollout of(Policy policy, Workers workers) {
        return policy.isNoisy() ? new StochasticRollout(policy, workers) : new DeterministicRollout(policy, workers);
    }
}
