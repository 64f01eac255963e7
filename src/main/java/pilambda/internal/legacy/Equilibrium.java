package pilambda.internal.legacy;

import org.jspecify.annotations.Nullable;

/**
 * A steady state of the optimality conditions.
 *
 * @param value the cost of staying there for ever; 0 without discount, where values are relative to it
 * @param metric M, row by row, or just its diagonal: eᵀMe measures the offset e, and is near 1 at a typical start
 */
record Equilibrium(
        double[] state,
        double[] control,
        double[] costate,
        double value,
        double[] metric,
        @Nullable Lqr lqr) {}
