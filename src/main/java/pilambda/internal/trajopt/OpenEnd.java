package pilambda.internal.trajopt;

import pilambda.internal.formula.Expr;

/** Stands for the rest of a trajectory that never ends, from where the optimiser cuts it off. Thread-safe. */
public interface OpenEnd {
    /** Whether a trajectory that never ends can have a finite cost. */
    boolean isFinite();

    /** The running cost less any steady cost, as a graph of the point and the control. */
    Expr runningCost();

    /** What the optimiser pays at the cut, as a graph of the point. */
    Expr cost();

    /** The running cost that is left out of the value, for a point's inputs. */
    double steadyCost(double[] point);

    /** A point with its state moved to where the trajectory is likely to settle. */
    double[] steadyPoint(double[] point);

    double[] steadyControl();

    /** Where to cut at first. */
    double firstDuration();

    /** The cost from the cut on, before discount, given the running cost there. */
    double tail(double[] point, double rate);

    /** About how far off {@link #tail} may be. */
    double doubt(double[] point);
}
