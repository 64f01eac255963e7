package pilambda.internal.evaluation;

import pilambda.internal.analysis.AnalysedProblem;

/**
 * What it means for a start to end well, which is what {@link pilambda.internal.rollout.Outcome#stabilised} counts. It
 * depends on the kind of problem.
 */
public enum Success {
    /** The total is finite only if the run meets {@code until}. */
    ARRIVES("starts that arrive", "arrives", "reached the target"),
    /** The closed loop should come to rest. */
    SETTLES("starts stabilised", "is stabilised", "settled"),
    /** Nothing more is expected than a finite total, as before a horizon or under noise that never dies out. */
    STAYS_FINITE("starts that stay finite", "stays finite", "stayed finite");

    private final String heading;
    private final String verb;
    private final String past;

    Success(String heading, String verb, String past) {
        this.heading = heading;
        this.verb = verb;
        this.past = past;
    }

    public static Success of(AnalysedProblem analysed) {
        if (analysed.termination().mustArrive()) {
            return ARRIVES;
        }
        return analysed.termination().hasGoal() || analysed.problem().isEndless() ? SETTLES : STAYS_FINITE;
    }

    /** The name of the share, such as "starts stabilised". */
    public String heading() {
        return heading;
    }

    /** What a start does, as in "not every start is stabilised". */
    public String verb() {
        return verb;
    }

    /** What starts did, as in "all 200 settled". */
    public String past() {
        return past;
    }
}
