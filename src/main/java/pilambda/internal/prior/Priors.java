package pilambda.internal.prior;

import java.util.function.Predicate;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Analysis;
import pilambda.internal.analysis.Homogeneity;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.steady.MovingGoal;
import pilambda.internal.steady.RestSet;
import pilambda.internal.value.Architecture;

/** Chooses the {@link ValuePrior} for a problem. */
public final class Priors {
    private Priors() {}

    /** The prior for a problem. It uses a Riccati solution only if {@code riccati} allows that. */
    public static ValuePrior of(Analysis analysis, boolean riccati, Mechanisms mechanisms) {
        AnalysedProblem analysed = analysis.analysed();
        ValuePrior prior = byTermination(analysis, riccati && analysed.hasLqr());
        Homogeneity homogeneity =
                mechanisms.has(Mechanism.HOMOGENEOUS_PRIOR) ? Homogeneity.of(analysed.survey()) : null;
        return homogeneity == null ? prior : new HomogeneousPrior(analysed, homogeneity, riccati, prior);
    }

    private static ValuePrior byTermination(Analysis analysis, boolean riccati) {
        AnalysedProblem analysed = analysis.analysed();
        LocalValue local = new LocalValue.AtPoints(analysed.survey(), analysed.equilibria());
        boolean noisy = analysed.problem().hasNoise();
        // A plain quadratic block is a form in the offset from the steady state, so it is 0 there and can be pinned.
        // Noise at the steady state adds a constant to the value, which a pinned form could not learn.
        Predicate<Architecture> pinned = architecture -> isPlainQuadratic(architecture)
                && !noisy
                && !analysed.equilibria().isEmpty();
        return switch (analysed.termination().kind()) {
            case GOAL -> atGoal(analysis, local, riccati);
            case HORIZON -> new HorizonPrior(analysis, local, riccati, pinned);
            case TARGET -> new OpenEndedPrior(local, false, false, pinned);
            case NEVER -> new OpenEndedPrior(local, riccati, riccati && noisy, pinned);
        };
    }

    private static ValuePrior atGoal(Analysis analysis, LocalValue atPoints, boolean riccati) {
        AnalysedProblem analysed = analysis.analysed();
        RestSet set = analysis.restSet();
        if (set != null) {
            return new GoalPrior(
                    new LocalValue.OnSet(analysed.survey(), analysed.equilibria(), set),
                    riccati,
                    architecture -> false);
        }
        MovingGoal moving = analysis.movingGoal();
        boolean smooth = moving != null || !analysed.restsOnConstraint();
        return new GoalPrior(
                moving != null ? new LocalValue.Moving(moving) : atPoints,
                riccati,
                architecture ->
                        isPlainQuadratic(architecture) || (smooth && architecture.form() != Architecture.Form.PLAIN));
    }

    private static boolean isPlainQuadratic(Architecture architecture) {
        return architecture.form() == Architecture.Form.PLAIN && architecture.type() == Architecture.Type.QUADRATIC;
    }
}
