package pilambda.internal.characteristics;

/**
 * How far and how well to follow a trajectory.
 *
 * @param duration the longest time; a finite horizon also ends it
 * @param radius it stops within this squared distance of a goal, typical starts being at 1
 * @param tolerance the integrator's relative error per step
 * @param residual whether to total the HJB residual in place of the running cost. The two differ by the value estimate
 *     at the ends, and the residual's integration error shrinks as the estimate improves.
 */
public record Span(double duration, double radius, double tolerance, boolean residual) {}
