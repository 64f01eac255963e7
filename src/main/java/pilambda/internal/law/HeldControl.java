package pilambda.internal.law;

import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.survey.Survey;
import pilambda.internal.survey.Units;

/**
 * The best control to hold for a time T. It minimises the cost over that time plus the value at its end, which to second order is
 *
 * <pre>H + (T/2)·(gᵀ∇²Φ g + g·∇ₓH − ρH)</pre>
 *
 * <p>where ∇ₓH is taken at a fixed λ. The first of those terms gives H curvature in a control that has little or none. A control that
 * would chatter between its bounds then takes the value in between that keeps the state on the switching surface.
 */
final class HeldControl {
    /**
     * The added terms are replaced by a bound with no products of different controls, so that the minimiser is of the same kind as
     * for H alone. With several controls, or dynamics that are not affine, it is taken again at the result, so many times in all.
     */
    private static final int ROUNDS = 3;

    private final Survey survey;
    private final Problem problem;
    private final double period;

    /** For each control, ∇²Φ times its effect on g. */
    private final List<Expr> bends;

    /** For each control, a curvature at which it alone is stiffer than all controls together, by Gershgorin's theorem. */
    private final Expr curvature;

    /** @param value a graph of the point */
    HeldControl(Survey survey, Expr value, double period) {
        this.survey = survey;
        this.period = period;
        problem = survey.problem();
        Units units = survey.units();
        Expr gradient = Derivative.gradient(value, problem.point());
        List<Expr> effects = LieDerivatives.effects(
                        problem, units, problem.dynamics().flow())
                .stream()
                .map(effect -> LieDerivatives.atRest(problem, units, effect))
                .toList();
        bends = effects.stream()
                .map(effect -> Derivative.pullBack(gradient, effect, problem.point()))
                .toList();
        curvature = Expr.concat(IntStream.range(0, bends.size())
                .mapToObj(j -> {
                    Expr row =
                            Expr.concat(effects.stream().map(bends.get(j)::dot).toList());
                    return row.abs().sum().plus(row.component(j).min(Expr.ZERO));
                })
                .toList());
    }

    /** The control, as a graph of the point and of an input that stands for λ. */
    Expr at(Expr costate) {
        int rounds =
                bends.size() == 1 && Graphs.degree(problem.formulas().dynamics(), problem.control()) <= 1 ? 1 : ROUNDS;
        Expr control = Expr.constant(survey.units().rest());
        for (int round = 1; round <= rounds; round++) {
            Survey limits = round == rounds ? survey : survey.withBarriersUpTo(Boundaries.UNREACHED);
            control = Minimiser.curved(limits, bound(costate, control)).at(costate);
        }
        return control;
    }

    /** The added terms to first order about a control, with the {@link #curvature}. */
    private Expr bound(Expr costate, Expr about) {
        Expr flow = problem.dynamics().flow();
        Expr hamiltonian = problem.hamiltonian(costate);
        Expr rest =
                Derivative.pushForward(hamiltonian, flow, problem.point()).minus(hamiltonian.times(problem.discount()));
        Expr size = Expr.constant(survey.units().control());
        Expr slope = Expr.concat(bends.stream().map(flow::dot).toList())
                .times(2)
                .plus(Derivative.gradient(rest, problem.control()).times(size));
        Expr change = problem.control().minus(about).divide(size);
        return problem.under(about, slope)
                .dot(change)
                .plus(curvature.dot(change.square()))
                .times(period / 2);
    }
}
