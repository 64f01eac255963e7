package pilambda.internal.evaluation;

import java.util.List;
import java.util.function.ToDoubleFunction;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.rollout.Outcome;

/**
 * Says which of two policies is the better. Every such choice goes by one figure, and the lower is the better:
 *
 * <pre>merit = mean cost + valueErrorPrice × value error + unsettledPrice × share of starts not stabilised</pre>
 *
 * <p>The mean cost already charges for failed starts and broken constraints: see {@link Score}. The choices differ only in the two
 * prices, and in whether a policy that loses more starts is ruled out whatever it costs.
 *
 * @param losses gives the share of starts that a policy loses. One that loses more than its rival is ruled out. A
 *     comparison that rules nothing out has a function that always gives 0.
 */
public record Comparison(double valueErrorPrice, double unsettledPrice, ToDoubleFunction<Score> losses) {
    /** The price of the value error among fits. It is small, so that it only breaks ties between equally cheap policies. */
    public static final double VALUE_ERROR_PRICE = 0.2;

    /**
     * Its price under noise, in choosing which of two close fits to keep. The long steps of an estimate can miss most of a value's error,
     * as in a thin layer beside a limit. The best of many scores is then that of the most hopeful fit, unless errors count for much more.
     */
    private static final double HIDDEN_ERROR_PRICE = 10;

    /** A merit that is above another by this share of the costs' spread is clearly worse, and not noise. */
    private static final double CLEARLY = 0.1;

    /**
     * The comparison among a run's fits. Under noise, an estimate of the cost is about as uncertain as the value is
     * wrong, so there the value error has a price of 1. A start that is not stabilised is charged one
     * {@link AnalysedProblem#valueUnit value unit}. That charge is dropped where a discount lets the optimum itself
     * stop short of its goal.
     */
    public static Comparison ofFits(AnalysedProblem analysed) {
        boolean mayStopShort = analysed.termination().hasGoal() && !analysed.shouldSettle();
        return new Comparison(
                analysed.problem().hasNoise() ? 1 : VALUE_ERROR_PRICE,
                mayStopShort ? 0 : analysed.valueUnit(),
                score -> 0);
    }

    /** Whether a fit takes the place of a run's best one. That goes by {@link #ofFits}, unless there is noise and the two are close. */
    public static boolean displaces(Score own, Score best, AnalysedProblem analysed) {
        Comparison fits = ofFits(analysed);
        boolean close = !fits.isClearlyWorse(own, best) && !fits.isClearlyWorse(best, own);
        return (close && analysed.problem().hasNoise()
                        ? new Comparison(HIDDEN_ERROR_PRICE, fits.unsettledPrice, fits.losses)
                        : fits)
                .isBetter(own, best);
    }

    /**
     * The comparison of the actor with a fit, or with another actor. A start that breaks a constraint fails the run, and with no discount one that never settles costs infinity. So such a start is charged as a failure, however much it seems to gain.
     */
    public static Comparison withActor(AnalysedProblem analysed) {
        return analysed.problem().hasLimits() || analysed.problem().isEndless()
                ? new Comparison(0, Score.FAILURE * analysed.valueUnit(), score -> 0)
                : ofLaws(analysed);
    }

    /** The comparison of fits, for laws of which some have no value estimate, such as a constant control. */
    public static Comparison ofLaws(AnalysedProblem analysed) {
        return new Comparison(0, ofFits(analysed).unsettledPrice, score -> 0);
    }

    /**
     * The comparison among the controllers that a run could return. One that loses more starts than its rival is ruled
     * out, and otherwise the mean cost decides. With no discount and no horizon, a start that never settles counts as
     * lost, whatever a simulation of finite length adds up to.
     */
    public static Comparison ofResults(AnalysedProblem analysed) {
        return new Comparison(0, 0, analysed.problem().isEndless() ? score -> 1 - score.stabilised() : Score::failed);
    }

    public double merit(Score score) {
        return score.cost() + valueErrorPrice * score.valueError() + (1 - score.stabilised()) * unsettledPrice;
    }

    /** By how much a policy is worse than a rival. It is negative if it is better, and infinite if it is ruled out. */
    public double excess(Score own, Score rival) {
        return losses.applyAsDouble(own) > losses.applyAsDouble(rival)
                ? Double.POSITIVE_INFINITY
                : merit(own) - merit(rival);
    }

    /**
     * The excess of one policy over a rival, from outcomes that were measured from the same starts. An empty list means
     * that there is no rival, and gives −∞.
     */
    public double excess(List<Outcome> own, List<Outcome> rival, double valueUnit) {
        return rival.isEmpty()
                ? Double.NEGATIVE_INFINITY
                : excess(Score.ofResult(own, valueUnit), Score.ofResult(rival, valueUnit));
    }

    public boolean isBetter(Score own, Score rival) {
        return excess(own, rival) < 0;
    }

    /**
     * Whether a policy is worse than a rival by more than {@link #CLEARLY} allows. This is also true if either score is
     * {@link Score#NONE}.
     */
    public boolean isClearlyWorse(Score own, Score rival) {
        return !(excess(own, rival) <= CLEARLY * rival.size());
    }
}
