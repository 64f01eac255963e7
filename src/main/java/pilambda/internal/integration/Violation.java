package pilambda.internal.integration;

import pilambda.internal.survey.Boundaries;

/**
 * The largest violation of any constraint along a trajectory. Both figures are 0 if all constraints hold everywhere.
 *
 * @param excess by how much a constraint is exceeded, in the user's units
 * @param breach by how much a constraint is exceeded, as a share of its scale
 * @param constraint the number of the one with that breach. The conditions of {@code final} come after the constraints.
 */
public record Violation(double excess, double breach, int constraint) {
    public static final Violation NONE = new Violation(0, 0, 0);

    public Violation worse(Violation other) {
        return new Violation(
                Math.max(excess, other.excess),
                Math.max(breach, other.breach),
                other.breach > breach ? other.constraint : constraint);
    }

    public boolean isKept() {
        return breach <= Boundaries.TOLERANCE;
    }
}
