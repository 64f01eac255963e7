package pilambda.internal.training;

/**
 * The run's own adjustments. When progress stalls, the level rises: more trajectories and steps at a lower rate. When a
 * whole level brings next to nothing, the run is over.
 *
 * @param damping the β of the labels
 * @param stalled iterations since the last clear progress
 * @param mark the merit at that progress
 * @param levelMark the best merit when this level began
 */
public record Course(int level, double damping, int stalled, double mark, double levelMark, boolean finished) {
    private static final int LAST_LEVEL = 4;

    /** Value errors, as shares of the costs' spread, at which a run may end at any level, or from level 2 on. */
    private static final double ACCURATE = 3e-3;

    private static final double ADEQUATE = 0.03;

    /** The course after an iteration, given the best score so far. A damped run moves in short steps, and gets more time. */
    Course after(Score best, double unit) {
        double merit = best.merit(unit);
        double noticeable = 0.04 * best.valueError() + 1e-11 * best.size();
        if (merit < mark - noticeable) {
            return new Course(level, damping, 0, merit, levelMark, false);
        }
        if (stalled + 1 < (damping > 0 ? (level == 0 ? 6 : 3) : 2)) {
            return new Course(level, damping, stalled + 1, mark, levelMark, false);
        }
        boolean accurate = best.valueError() < ACCURATE * best.size() && best.stabilised() == 1;
        boolean spent = level >= LAST_LEVEL
                || (level >= 2
                        && best.stabilised() == 1
                        && best.valueError() < ADEQUATE * best.size()
                        && levelMark - merit < 0.01 * best.size());
        return new Course(Math.min(level + 1, LAST_LEVEL), damping, 0, merit, merit, accurate || spent);
    }

    Course withDamping(double rate) {
        return new Course(level, rate, stalled, mark, levelMark, finished);
    }

    /** A rough guess at how much of the run is done. */
    public double share(int iteration) {
        return (level + iteration / (iteration + 10.0)) / (LAST_LEVEL + 1);
    }
}
