package pilambda.internal.prior;

import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Homogeneity;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.problem.Problem;
import pilambda.internal.value.Architecture;
import pilambda.internal.value.ValueAnsatz;

/**
 * The prior for a value that is a power or a logarithm of one state. Its base is the total cost if the state stayed
 * where it is, such as l/ρ. The network's correction is multiplied by {@link Homogeneity#size}, and so has the same
 * power.
 *
 * @param informed whether the first value is this base, and not that of the other prior
 * @param otherwise the prior for a network that is not anchored
 */
record HomogeneousPrior(AnalysedProblem analysed, Homogeneity homogeneity, boolean informed, ValuePrior otherwise)
        implements ValuePrior {
    @Override
    public Expr firstValue() {
        return informed ? ansatz(Expr.ONE).base() : otherwise.firstValue();
    }

    @Override
    public ValueAnsatz ansatz(Architecture architecture, Expr scale, Expr offset) {
        return architecture.form() == Architecture.Form.ANCHORED
                ? ansatz(scale)
                : otherwise.ansatz(architecture, scale, offset);
    }

    private ValueAnsatz ansatz(Expr scale) {
        Problem problem = analysed.problem();
        Expr gain = scale.times(homogeneity.size());
        if (!problem.hasHorizon()) {
            return new ValueAnsatz(
                    homogeneity.running().times(1 / problem.discount()), gain, Expr.ZERO, homogeneity.size());
        }
        Expr left = problem.timeLeft();
        Expr kept = left.times(-problem.discount()).apply(Op.EXP);
        Expr span = problem.discount() > 0 ? Expr.ONE.minus(kept).times(1 / problem.discount()) : left;
        Expr share = Expr.ONE.minus(left.times(-1 / analysed.times().time()).apply(Op.EXP));
        return new ValueAnsatz(
                problem.formulas()
                        .terminal()
                        .times(kept)
                        .plus(homogeneity.running().times(span)),
                gain.times(share),
                Expr.ZERO,
                homogeneity.size());
    }

    @Override
    public boolean isPinned(Architecture architecture) {
        return otherwise.isPinned(architecture);
    }
}
