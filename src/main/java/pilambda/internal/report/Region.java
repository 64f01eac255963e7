package pilambda.internal.report;

/** What the constraints and the target make of a place on a map. */
enum Region {
    FREE,
    /** A constraint is broken here. */
    FORBIDDEN,
    /** None is broken yet, but no control can keep them all. */
    INFEASIBLE,
    /** {@code until} holds. */
    TARGET
}
