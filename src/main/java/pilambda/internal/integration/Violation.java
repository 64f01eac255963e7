package pilambda.internal.integration;

import pilambda.internal.survey.Boundaries;

/**
 * The worst that a trajectory does by the constraints. Both figures are 0 if it keeps them with room to spare.
 *
 * @param excess in the user's units
 * @param breach as a share of the constraint's scale
 */
public record Violation(double excess, double breach) {
    public static final Violation NONE = new Violation(0, 0);

    public Violation worse(Violation other) {
        return new Violation(Math.max(excess, other.excess), Math.max(breach, other.breach));
    }

    public boolean isKept() {
        return breach <= Boundaries.TOLERANCE;
    }
}
