package pilambda.internal.trajopt;

import java.util.ArrayList;
import java.util.List;

/**
 * Decides whether to accept a trial step, by the filter of Wächter and Biegler (2006), whose constants these are. A step must lower
 * either the infeasibility θ or the barrier objective φ, and may not return to where an earlier iterate was better in both.
 */
final class StepFilter {
    /** A step must lower θ by this share, or φ by this share of θ. */
    private static final double MARGIN = 1e-5;

    /** Where a step is one for φ alone, it must gain this share of what its slope promises. */
    private static final double ARMIJO = 1e-8;

    /** A step is one for φ alone if share × (−slope)^2.3 exceeds θ^1.1, and θ is below the first θ by the given factor. */
    private static final double SLOPE_POWER = 2.3;

    private static final double INFEASIBILITY_POWER = 1.1;
    private static final double NEARLY_FEASIBLE = 1e-4;

    /** No step may raise θ beyond this multiple of the first. The authors allow 1e4, but a trajectory that far off seldom returns. */
    private static final double HOPELESS = 100;

    /** A change of φ by this share is rounding. */
    private static final double ROUNDING = 1e-14;

    /** An iterate's θ and φ, both in their sizes. */
    record Standing(double infeasibility, double objective) {}

    private final List<Standing> forbidden = new ArrayList<>();
    private final double first;

    StepFilter(double infeasibility) {
        first = Math.max(1, infeasibility);
    }

    /** Forgets the earlier iterates, as the objective has changed. */
    void clear() {
        forbidden.clear();
    }

    /** @param slope that of φ along the whole step, of which the trial takes a share */
    boolean accepts(Standing now, Standing trial, double slope, double share) {
        double objective = trial.objective() - ROUNDING * Math.abs(now.objective());
        if (!(trial.infeasibility() < HOPELESS * first && Double.isFinite(objective))
                || forbidden.stream()
                        .anyMatch(
                                old -> trial.infeasibility() >= old.infeasibility() && objective >= old.objective())) {
            return false;
        }
        boolean descends =
                slope < 0 && share * Math.pow(-slope, SLOPE_POWER) > Math.pow(now.infeasibility(), INFEASIBILITY_POWER);
        boolean gains = objective <= now.objective() + ARMIJO * share * slope;
        if (descends && now.infeasibility() <= NEARLY_FEASIBLE * first) {
            return gains;
        }
        Standing corner =
                new Standing((1 - MARGIN) * now.infeasibility(), now.objective() - MARGIN * now.infeasibility());
        if (trial.infeasibility() > corner.infeasibility() && objective > corner.objective()) {
            return false;
        }
        if (!(descends && gains)) {
            forbidden.add(corner);
        }
        return true;
    }
}
