package pilambda.internal.characteristics;

import pilambda.internal.numerics.Accuracy;
import pilambda.internal.numerics.Tableau;
import pilambda.internal.problem.Plant;

/**
 * How far and how well to follow a trajectory.
 *
 * @param duration the longest time; a finite horizon also ends it
 * @param radius it stops within this squared distance of a goal, typical starts being at 1
 */
public record Span(double duration, double radius, Accuracy accuracy, Kind kind) {
    /** What is followed and added up. */
    public enum Kind {
        /**
         * The reduced state, and the HJB residual. Its total differs from the cost by the value estimate at the ends, and
         * its integration error shrinks as the estimate improves.
         */
        RESIDUAL,
        /** The reduced state, and the running cost. */
        COST,
        /** The state itself, drift and all, and the running cost. */
        ACTUAL
    }

    /** For training: bounded work, at the price of the tolerance where the solution chatters. */
    public static Span rough(Plant plant, double duration, double radius, double tolerance) {
        return new Span(duration, radius, lenient(plant, tolerance), Kind.RESIDUAL);
    }

    static Accuracy lenient(Plant plant, double tolerance) {
        return new Accuracy(
                plant.analysis().isStiff() ? Tableau.STIFF : Tableau.EXPLICIT,
                tolerance,
                plant.analysis().stepTime(),
                false);
    }
}
