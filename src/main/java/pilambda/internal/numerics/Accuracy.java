package pilambda.internal.numerics;

/**
 * How well to integrate.
 *
 * @param tolerance the relative error allowed in a step
 * @param time the time scale of the solution
 * @param strict whether every step meets the tolerance, and the integration stalls if that takes too many. Otherwise a
 *     solution that chatters gets steps of a least length whatever their error, which bounds the work.
 */
public record Accuracy(Tableau method, double tolerance, double time, boolean strict) {}
