package pilambda.internal.riccati;

/**
 * The Riccati solution at a steady state. With e the offset from it, the value gains eᵀPe and the control −Ke.
 *
 * @param matrix P, row by row
 * @param gain K, row by row
 * @param slowest the largest real part among the closed loop's eigenvalues
 * @param fastest the largest magnitude among them
 * @param exact whether P is the value's true half Hessian, and not that of a smoothed problem
 */
public record Lqr(double[] matrix, double[] gain, double slowest, double fastest, boolean exact) {}
