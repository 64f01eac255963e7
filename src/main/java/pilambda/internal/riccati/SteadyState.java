package pilambda.internal.riccati;

/**
 * A solution of Pontryagin's equations at rest: g = 0, ρλ = ∇ₓH, and the control minimises H.
 *
 * @param cost the running cost there
 */
public record SteadyState(double[] state, double[] control, double[] costate, double cost) {}
