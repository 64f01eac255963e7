package pilambda.internal.training;

import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Expr;
import pilambda.internal.labels.Penalty;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Survey;

/** The weight of the {@link Penalty} in one iteration, in typical running costs. */
record PenaltySchedule(TrainingTask task, TrainingState state) {
    /**
     * Broken constraints weigh 2 × 1.4ⁱ in iteration i, up to 30. The weight starts low, since the first policies break
     * the constraints widely and a steep value is hard to fit.
     */
    private static final double FIRST_PENALTY = 2;

    /** The weight grows by this factor in each iteration, so that it reaches its cap within ten. */
    private static final double TIGHTENING = 1.4;

    /** The cap on that weight. As a rule no breach pays at it, and more would only make the value steeper. */
    private static final double FIRM_PENALTY = 30;

    /** Where it is not enough, it may rise by up to this factor. */
    private static final double MOST_RISE = 16;

    /**
     * A fit to optimal trajectories keeps the constraints already, so a run that begins with one has the firm weight at once. How much is
     * enough depends on the constraints' multipliers, so the weight then rises for as long as fits still fail from some starts.
     */
    double weight() {
        if (!task.uses(Mechanism.CONSTRAINT_PENALTY)) {
            return 0;
        }
        if (!state.isSeeded()) {
            return Math.min(FIRM_PENALTY, FIRST_PENALTY * Math.pow(TIGHTENING, state.iteration()));
        }
        long failures = state.history().stream()
                .skip(1)
                .filter(line -> line.figures().stabilised() < 1)
                .count();
        return FIRM_PENALTY * Math.min(MOST_RISE, Math.pow(TIGHTENING, (double) failures));
    }

    /** Whether the penalty is felt by a trajectory that keeps the constraints. */
    static boolean addsMargin(Recipe recipe) {
        return recipe.has(Mechanism.CONSTRAINT_PENALTY)
                && recipe.analysis().analysed().survey().boundaries().limits().stream()
                        .anyMatch(limit -> Penalty.hasMargin(recipe.analysis().problem(), limit));
    }

    /** The problem that the labels are for: the user's, with the firm penalty in the running cost. */
    static AnalysedProblem penalised(Recipe recipe) {
        AnalysedProblem analysed = recipe.analysis().analysed();
        Survey survey = analysed.survey();
        Problem relaxed = survey.problem().relaxed();
        Expr penalty = Penalty.of(analysed).times(FIRM_PENALTY);
        return analysed.with(new Survey(
                relaxed.with(
                        relaxed.formulas().withCost(relaxed.formulas().cost().plus(penalty))),
                survey.cyclic(),
                survey.units(),
                survey.structure(),
                survey.boundaries()));
    }
}
