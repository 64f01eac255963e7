package pilambda.internal.run;

import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.evaluation.Comparison;
import pilambda.internal.evaluation.Score;
import pilambda.internal.formula.Expr;
import pilambda.internal.law.ControlLaw;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.riccati.Lqr;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.survey.HeldOutStarts;
import pilambda.internal.survey.Survey;
import pilambda.internal.training.Actor;
import pilambda.internal.training.TrainingState;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.ValueFunction;

/**
 * Chooses the law that goes with a fitted value. Where H is flat in a control, or nearly so, its minimiser chatters at the least
 * error of λ. The law is then the best one to hold for a short time, and that time is the longest that costs next to nothing.
 *
 * @param guarded whether the safeguard is on. If not, the run is plain policy iteration, and keeps the plain law.
 */
record LawChoice(AnalysedProblem analysed, boolean guarded, Workers workers, BooleanSupplier late) {
    /** The first time that is tried, in {@link pilambda.internal.analysis.TimeScales#time time scales}, and its factor from try to try. */
    private static final double LONGEST = 1.0 / 8;

    private static final double SHORTER = 1.0 / 3;

    private static final int TRIES = 5;

    /** If there is no time to try, the time is this share of the time scale, which seldom costs much. */
    private static final double UNTRIED = 1.0 / 72;

    /** A bounded control counts as nearly free if LQR would ask for this many times its size at a corner of the ranges. */
    private static final double HIGH_GAIN = 50;

    /** A shorter time must gain this share of each start's cost, on average. */
    private static final double GAIN = 3e-4;

    /**
     * Among such times, a start's gain is measured against this share of its own cost, and the rest of a typical one. So neither one that crosses a
     * cliff by chance decides, nor one that costs next to nothing.
     */
    private static final double OWN_SIZE = 0.9;

    /** The laws are compared start by start, so a few tens of starts are enough. */
    private static final int STARTS = 48;

    /** The integrator's tolerance in those comparisons. It is well below that of the constraints. */
    private static final double TOLERANCE = 5e-5;

    /**
     * The better of a fit's law and the actor's. Scores decide if they differ clearly, or in the starts that succeed. But a fit's score is a rough
     * estimate, and is for its plain law. So closer rivals are run again as they would be deployed.
     */
    ControlLaw of(TrainingState state, FittedNetwork fitted, ValueFunction value) {
        Actor actor = state.standing().actor();
        if (actor == null) {
            return of(fitted, value);
        }
        ControlLaw acting = actor.law(fitted.network());
        Score own = state.standing().latest();
        boolean leads = state.leadingActor() != null;
        if (late.getAsBoolean()
                || state.unrivalledActor() != null
                || actor.score().stabilised() != own.stabilised()
                || Comparison.withActor(analysed).isClearlyWorse(actor.score(), own)) {
            return leads ? acting : of(fitted, value);
        }
        ControlLaw law = of(fitted, value);
        ControlLaw leader = leads ? acting : law;
        ControlLaw rival = leads ? law : acting;
        IntPredicate overtakes = count -> gains(outcomes(rival, value, count), outcomes(leader, value, count), 0);
        // A few starts can miss the rare ones that the scores have seen, so it takes all of them to overrule a lead.
        return overtakes.test(STARTS) && overtakes.test(Integer.MAX_VALUE) ? rival : leader;
    }

    ControlLaw of(FittedNetwork fitted, ValueFunction value) {
        Survey survey = analysed.survey();
        double period = analysed.problem().manoeuvre().period();
        if (!fitted.trace().isComplete() || (period == 0 && !(guarded && mayChatter()))) {
            return ControlLaw.minimising(survey);
        }
        Expr graph = fitted.value("");
        return period > 0
                ? ControlLaw.holding(survey, graph, period)
                : longest(time -> ControlLaw.holding(survey, graph, time), value);
    }

    /** Under noise the state does not stay on a switching surface, so there is nothing to mend. */
    private boolean mayChatter() {
        Lqr lqr = analysed.lqr();
        return !analysed.problem().hasNoise()
                && (analysed.structure().jumps()
                        || (lqr != null
                                && IntStream.range(
                                                0, analysed.problem().controls().size())
                                        .anyMatch(j -> isNearlyFree(lqr, j))));
    }

    private boolean isNearlyFree(Lqr lqr, int j) {
        double[] half = analysed.units().state();
        double asked = IntStream.range(0, half.length)
                .mapToDouble(i -> Math.abs(lqr.gain()[j * half.length + i]) * half[i])
                .sum();
        return analysed.problem().controls().get(j).isBounded()
                && asked > HIGH_GAIN * analysed.units().control()[j];
    }

    private ControlLaw longest(DoubleFunction<ControlLaw> laws, ValueFunction value) {
        double untried = UNTRIED * analysed.times().time();
        if (late.getAsBoolean()) {
            return laws.apply(untried);
        }
        ControlLaw law = laws.apply(LONGEST * analysed.times().time());
        List<Outcome> outcomes = outcomes(law, value, STARTS);
        for (int tries = 1; tries < TRIES; tries++) {
            if (late.getAsBoolean()) {
                return laws.apply(Math.min(untried, law.hold()));
            }
            ControlLaw shorter = laws.apply(SHORTER * law.hold());
            List<Outcome> others = outcomes(shorter, value, STARTS);
            if (!gains(others, outcomes, OWN_SIZE)) {
                break;
            }
            law = shorter;
            outcomes = others;
        }
        return law;
    }

    private List<Outcome> outcomes(ControlLaw law, ValueFunction value, int count) {
        double[][] starts = Arrays.stream(HeldOutStarts.of(analysed.survey()).validation())
                .limit(count)
                .toArray(double[][]::new);
        return Rollouts.of(Policy.of(analysed, law, value), workers).simulate(starts, TOLERANCE);
    }

    private static boolean succeeds(Outcome outcome) {
        return outcome.stabilised() && outcome.keepsConstraints();
    }

    /** Whether one law succeeds from more starts than another, or from as many at a clearly lower cost.
     *
     * @param ownSize 0 compares the mean costs. See {@link #OWN_SIZE}.
     */
    private static boolean gains(List<Outcome> own, List<Outcome> rival, double ownSize) {
        double more = Outcome.share(own, LawChoice::succeeds) - Outcome.share(rival, LawChoice::succeeds);
        int[] both = IntStream.range(0, own.size())
                .filter(k -> succeeds(own.get(k)) && succeeds(rival.get(k)))
                .toArray();
        if (more != 0 || both.length == 0) {
            return more >= 0;
        }
        double least = (1 - ownSize) * Outcome.typicalCost(own);
        return Arrays.stream(both)
                        .mapToDouble(k -> {
                            Outcome one = own.get(k);
                            return (rival.get(k).cost() - one.cost()) / (ownSize * Math.abs(one.cost()) + least) - GAIN;
                        })
                        .sum()
                > 0;
    }
}
