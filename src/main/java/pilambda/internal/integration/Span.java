package pilambda.internal.integration;

import java.util.List;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.numerics.Accuracy;
import pilambda.internal.numerics.OdeStepper;
import pilambda.internal.numerics.Tableau;

/**
 * How far and how well to follow a trajectory.
 *
 * @param duration the longest time; a finite horizon also ends it
 * @param radius it stops within this squared distance of a goal, typical starts being at 1
 * @param ceiling it fails once its total is above this, or below minus a quarter of it
 */
public record Span(double duration, double radius, Accuracy accuracy, Kind kind, double ceiling) {
    public Span(double duration, double radius, Accuracy accuracy, Kind kind) {
        this(duration, radius, accuracy, kind, Double.POSITIVE_INFINITY);
    }

    public Span below(double total) {
        return new Span(duration, radius, accuracy, kind, total);
    }

    /** The tolerance of every figure that is reported. */
    public static final double TOLERANCE = 1e-7;

    /**
     * The tolerance of the last of the {@link #attempts}, which is used when both strict methods have stalled. It is
     * loose so that the integration gets to the end, and the result is then marked approximate.
     */
    private static final double LENIENT = 1e-4;

    /** The share of the ceiling by which a total may be negative. An estimate is seldom too high by nearly as much as a policy can lose. */
    private static final double FLOOR = 0.25;

    /**
     * Which state is integrated, and what the trajectory's total adds up. The reduced state is the state with its
     * cyclic coordinates taken out. Those are directions that nothing depends on, such as an odometer's reading.
     */
    public enum Kind {
        /**
         * The reduced state, and the HJB residual. Its total differs from the cost by the value estimate at the ends, and
         * its integration error shrinks as the estimate improves.
         */
        RESIDUAL,
        /** The reduced state, and the running cost. */
        COST,
        /** The full state, including its cyclic coordinates, and the running cost. */
        ACTUAL
    }

    /**
     * A span for training. Where the solution chatters, its steps keep a least length even if they miss the tolerance,
     * which bounds the work.
     */
    public static Span rough(AnalysedProblem analysed, double duration, double radius, double tolerance) {
        return new Span(duration, radius, lenient(analysed, tolerance), Kind.RESIDUAL);
    }

    public static Accuracy lenient(AnalysedProblem analysed, double tolerance) {
        return new Accuracy(
                analysed.times().isStiff() ? Tableau.STIFF : Tableau.EXPLICIT,
                tolerance,
                analysed.times().stepTime(),
                false);
    }

    /** The ways to integrate, each of which is tried if the one before stalls. */
    public static List<Accuracy> attempts(AnalysedProblem analysed, double tolerance) {
        Accuracy explicit =
                new Accuracy(Tableau.PRECISE, tolerance, analysed.times().stepTime(), true);
        Accuracy implicit =
                new Accuracy(Tableau.STIFF, tolerance, analysed.times().stepTime(), true);
        Accuracy lenient = lenient(analysed, LENIENT);
        return analysed.times().isStiff() ? List.of(implicit, explicit, lenient) : List.of(explicit, implicit, lenient);
    }

    /** Why a trajectory ends when its time is up, given the time from its start to the horizon. */
    Trajectory.End expiry(double timeLeft) {
        return timeLeft <= duration * (1 + OdeStepper.INSTANT) ? Trajectory.End.HORIZON : Trajectory.End.CUT;
    }

    /** A total of the HJB residual that is far below 0 is no gain. It shows a place where the value estimate cannot be trusted. */
    boolean isExceededBy(double total) {
        return total > ceiling || total < -FLOOR * ceiling;
    }
}
