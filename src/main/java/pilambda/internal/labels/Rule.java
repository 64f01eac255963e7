package pilambda.internal.labels;

/** How the gradient label is carried backward along a characteristic. */
public enum Rule {
    /** λ̇ = ρλ − (Dₓgᵀλ + ∇ₓl) − Daᵀ(Dₐgᵀλ + ∇ₐl): the true gradient of the policy's own cost. */
    EXACT,
    /** λ̇ = ρλ − (Dₓgᵀλ̂ + ∇ₓl), with the current network's λ̂: the rule of Bensoussan, Han, Yam and Zhou. */
    LAGGED
}
