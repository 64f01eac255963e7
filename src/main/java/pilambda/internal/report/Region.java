package pilambda.internal.report;

/** What the constraints and the target make of a place on a map. */
enum Region {
    FREE,
    /** A constraint is broken here. */
    FORBIDDEN,
    /** None is broken yet, but the controller will break one. */
    UNSAFE,
    /** {@code until} holds. */
    TARGET
}
