package pilambda.internal.law;

import java.util.Map;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Survey;

/**
 * A finished feedback law, as graphs. A model stores these, so it gives the same controls whatever becomes of the code that built them.
 *
 * @param costate the input that stands for λ, in the layout of {@link Problem#costate}
 * @param control a graph of the point and λ, with the bounds and the safety filter in it
 * @param wanted the input that stands for any control
 * @param filtered a graph of the point and that input: the nearest control that keeps the constraints
 * @param hold the time for which the control is the best one to hold; 0 if it minimises H itself, or does not use λ
 */
public record ControlLaw(LawKind kind, Expr costate, Expr control, Expr wanted, Expr filtered, double hold) {
    /** The law that minimises the Hamiltonian. */
    public static ControlLaw minimising(Survey survey) {
        Minimiser minimiser = new Minimiser(survey, Expr.ZERO);
        return finished(LawKind.MINIMISER, survey, minimiser.costate(), minimiser.control(), 0);
    }

    /** The law of {@link HeldControl}, for a value that is given as a graph of the point. */
    public static ControlLaw holding(Survey survey, Expr value, double period) {
        Expr costate = Expr.input(survey.problem().costateSize());
        return finished(LawKind.MINIMISER, survey, costate, new HeldControl(survey, value, period).at(costate), period);
    }

    /** A regulator, given as a graph of the point, behind the safety filter. */
    public static ControlLaw regulating(Survey survey, Expr regulator) {
        return finished(
                LawKind.LQR,
                survey,
                Expr.input(survey.problem().costateSize()),
                Minimiser.filtered(survey, regulator),
                0);
    }

    /** The same for an actor's control. It makes no use of λ at all, so an export need not compute the value for it. */
    public static ControlLaw acting(Survey survey, Expr control) {
        Expr costate = Expr.input(survey.problem().costateSize());
        return finished(LawKind.ACTOR, survey, costate, Minimiser.filtered(survey, control), 0);
    }

    /** Another control, given as a graph of the point, within the bounds and behind this law's own safety filter. */
    public ControlLaw applying(Problem problem, Expr other) {
        Expr safe =
                Graphs.substitute(filtered, Map.of(wanted, other.clip(problem.lowerBounds(), problem.upperBounds())));
        return new ControlLaw(
                LawKind.LQR, costate, requiringFinite(safe, problem.point().sum()), wanted, filtered, 0);
    }

    /** Adding x − x makes the control NaN unless its arguments are finite. A clip or a switch would hide that otherwise. */
    private static Expr requiringFinite(Expr control, Expr arguments) {
        return control.plus(arguments.minus(arguments));
    }

    private static ControlLaw finished(LawKind kind, Survey survey, Expr costate, Expr control, double hold) {
        Problem problem = survey.problem();
        Expr arguments = kind == LawKind.ACTOR
                ? problem.point().sum()
                : problem.point().sum().plus(problem.layout().state(costate).sum());
        Expr wanted = Expr.input(control.size());
        return new ControlLaw(
                kind, costate, requiringFinite(control, arguments), wanted, Minimiser.filtered(survey, wanted), hold);
    }

    /** The control where λ is some graph of the point. */
    public Expr at(Expr lambda) {
        return Graphs.substitute(control, Map.of(costate, lambda));
    }
}
