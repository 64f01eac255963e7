package pilambda.internal.mechanism;

/**
 * The parts of training beyond plain policy iteration. A run's recipe holds those that apply to its problem, and no other code
 * decides that. To measure what one gains, switch it off: see {@link Mechanisms#switchedOff}.
 */
public enum Mechanism {
    /** The value is built to grow as a power or a logarithm as a positive state, such as wealth, falls to 0. */
    HOMOGENEOUS_PRIOR,
    /** The network also sees the logarithm of a state such as wealth, and of the distance from a constraint where the cost is infinitely steep. */
    LOG_FEATURES,
    /** The network also sees its signed distance from each face of the target. */
    TARGET_FEATURES,
    /** Under noise, the network also sees a smooth histogram of any long vector that the cost sums over. */
    HISTOGRAMS,
    /** With a bounded control the network has more layers, to resolve the cliffs in the value. */
    DEEP_NETWORK,
    /** The scale of the network's inputs is widened to where some trial runs go. */
    PILOT_RUNS,
    /** Unless LQR is close already, the first fit is to optimal trajectories, and more are solved for where the policy does worst. */
    OPTIMAL_LABELS,
    /** Beside those fits, a second network learns the control itself. It is the law if it does better, and is labelled while it does far better. */
    ACTOR,
    /** Under noise, with no Riccati solution, the first fit is to the optimal trajectories without that noise. */
    NOISE_FREE_START,
    /** If the policy of the Riccati value does badly, plain LQR and constant controls are tried as the first policy. */
    RIVAL_POLICIES,
    /** The gradient labels are damped after a step that made things worse, or from the start if the first policy fails. */
    DAMPING,
    /** Each label is shortened until the HJB equation holds at its point, as in Sontag's formula. */
    LABEL_SCALING,
    /** The labels include a penalty on broken constraints. */
    CONSTRAINT_PENALTY,
    /** Some starts are chosen for a large HJB residual. */
    RESIDUAL_STARTS,
    /** Under collocation, or where the noise depends on the control, the starts spread beyond the ranges. */
    WIDE_STARTS,
    /** With a bounded control, the loss counts values more than gradients. */
    VALUE_EMPHASIS,
    /** The loss counts most the part of the gradient that moves the control. */
    CONTROL_EMPHASIS,
    /** With few states, the variance is taken out of the labels under noise, by fitting them to the HJB equation. */
    COLLOCATION
}
