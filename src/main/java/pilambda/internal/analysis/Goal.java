package pilambda.internal.analysis;

import pilambda.internal.formula.Expr;

/**
 * Where the optimal closed loop comes to rest, and what the value is near there. Every point given to it must hold a
 * {@linkplain pilambda.internal.survey.CyclicCoordinates reduced state}. Thread-safe.
 */
public interface Goal {
    /**
     * A trajectory that ends within this {@link #distance} is near the goal. The distance is squared, so this is 3% of
     * a typical offset.
     */
    double NEAR = 1e-3;

    /** The best steady state, as a graph of the point's inputs. */
    Expr state();

    /** The best steady state for a point's inputs. */
    double[] state(double[] point);

    /** The cost of staying there for ever. Without discount it is 0, since values are then relative to it. */
    double value(double[] point);

    /** The squared distance to the nearest place of rest, scaled so that typical starts are at 1. */
    double distance(double[] point);

    /** The value at a point near the goal: to second order if there is a Riccati solution, and otherwise to first order. */
    double localValue(double[] point);
}
