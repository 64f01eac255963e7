package pilambda.internal.run;

import java.util.List;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.evaluation.Comparison;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.rollout.Outcome;

/**
 * A controller and LQR, measured from the verdict's starts.
 *
 * @param lqr none if there is no Riccati solution
 * @param feasible the share of all starts that can keep the constraints. Only such starts are listed.
 */
record Measurement(List<Outcome> own, List<Outcome> lqr, double feasible) {
    /** By how much the controller is worse than LQR, as a share of a typical cost. See {@link Comparison#ofResults}. */
    double excess(AnalysedProblem analysed) {
        return excess(analysed, own, lqr);
    }

    /** The same for any two laws. */
    static double excess(AnalysedProblem analysed, List<Outcome> own, List<Outcome> rival) {
        return Comparison.ofResults(analysed).excess(own, rival, analysed.valueUnit())
                / Vectors.positiveOr(Outcome.typicalCost(own), analysed.valueUnit());
    }
}
