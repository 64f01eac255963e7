package pilambda.internal.steady;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Matrix;
import pilambda.internal.formula.Op;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Polynomial;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Offsets;
import pilambda.internal.survey.Survey;
import pilambda.internal.survey.Units;

/**
 * The steady state and its Riccati solution, as graphs of the point's inputs. An error in the steady state would be a
 * lasting offset, so it is refined by Newton's method inside the law. One in the Riccati solution only changes a gain.
 */
public final class MovingGoal {
    /**
     * A Newton step is cut to this length in the scaled unknowns, so that inputs with no steady state nearby still give
     * a finite law.
     */
    private static final double TRUST = 0.25;

    /** A steady offset below this share of the half-ranges is lost in the float32 exports anyway. */
    private static final double NOTABLE_OFFSET = 1e-6;

    private final Survey survey;
    private final GoalMap map;
    private final int d;
    private final int p;
    private final Expr place;
    private final Expr unknowns;

    public MovingGoal(Survey survey, GoalMap map) {
        this.survey = survey;
        this.map = map;
        Problem problem = survey.problem();
        d = problem.dimension();
        p = problem.controls().size();
        List<Axis> axes = problem.layout().inputs();
        Expr inputs = problem.layout().inputs(problem.point()).frozen();
        place = Axis.wrap(axes, inputs)
                .minus(Expr.constant(Axis.collect(axes, Axis::middle)))
                .divide(Expr.constant(Axis.collect(axes, Axis::half)));
        unknowns = corrected(Expr.concat(
                        map.state().at(place),
                        map.control().at(place),
                        map.costate().at(place)))
                .frozen();
    }

    private Expr corrected(Expr guess) {
        if (map.corrections() == 0) {
            return guess;
        }
        Expr y = Expr.input(guess.size());
        Expr residual = residual(y);
        Matrix jacobian = Matrix.ofRows(IntStream.range(0, y.size())
                .mapToObj(i -> Derivative.gradient(residual.component(i), y))
                .toList());

        Expr latest = guess;
        for (int k = 0; k < map.corrections(); k++) {
            Matrix here = new Matrix(Graphs.substitute(jacobian.entries(), Map.of(y, latest)), y.size(), y.size());
            Expr step = here.solve(Graphs.substitute(residual, Map.of(y, latest)));
            Expr length = step.abs().sum();
            latest = latest.minus(length.plus(1)
                    .ifPositive(step.divide(length.times(1 / TRUST).max(Expr.ONE)), Expr.ZERO));
        }
        return latest;
    }

    /**
     * The equations of {@link SteadyStates}. They do not determine the pivot of a cyclic coordinate or its costate, so
     * those scaled unknowns are held at 0.
     */
    private Expr residual(Expr y) {
        Units units = survey.units();
        Problem problem = survey.reduced();
        Expr lambda = Expr.input(d);
        Expr hamiltonian = problem.formulas()
                .dynamics()
                .dot(lambda)
                .plus(problem.formulas().cost())
                .times(1 / units.cost());
        Expr byState = problem.layout()
                .state(Derivative.gradient(hamiltonian, problem.point()))
                .minus(lambda.times(problem.discount() / units.cost()));
        Expr pivots = Expr.constant(Vectors.of(d, i -> survey.cyclic().isPivot(i) ? 1 : 0));
        Expr equations = Expr.concat(
                problem.formulas().dynamics().divide(Expr.constant(units.rate())),
                Derivative.gradient(hamiltonian, problem.control()).times(Expr.constant(units.control())),
                byState.times(Expr.constant(units.state())));
        Expr wanted = wantedControl(y.slice(d, p));
        return placed(Graphs.substitute(equations, Map.of(lambda, costate(y.slice(d + p, d)))), y)
                .plus(Expr.concat(
                        pivots.times(y.slice(0, d)),
                        wanted.minus(clipped(wanted)).divide(Expr.constant(units.control())),
                        pivots.times(y.slice(d + p, d)).negate()));
    }

    /** A graph at the state and the control that some unknowns stand for. */
    private Expr placed(Expr graph, Expr y) {
        Problem problem = survey.problem();
        return Graphs.substitute(
                graph,
                Map.of(
                        problem.point(),
                        problem.layout().withState(problem.point(), state(y.slice(0, d))),
                        problem.control(),
                        clipped(wantedControl(y.slice(d, p)))));
    }

    private Expr state(Expr scaled) {
        return scaled.times(Expr.constant(survey.units().state()))
                .plus(Expr.constant(Axis.collect(survey.problem().states(), Axis::middle)));
    }

    private Expr wantedControl(Expr scaled) {
        return scaled.times(Expr.constant(survey.units().control()))
                .plus(Expr.constant(survey.units().rest()));
    }

    private Expr clipped(Expr control) {
        return control.clip(survey.problem().lowerBounds(), survey.problem().upperBounds());
    }

    private Expr costate(Expr scaled) {
        return scaled.times(survey.units().cost())
                .divide(Expr.constant(survey.units().rate()));
    }

    private Expr best(Polynomial polynomial, int from, int length) {
        return polynomial.exact() ? polynomial.at(place) : unknowns.slice(from, length);
    }

    /** The state, the control and the costate, scaled as in the map. */
    Expr scaled() {
        return Expr.concat(best(map.state(), 0, d), best(map.control(), d, p), best(map.costate(), d + p, d));
    }

    public Expr state() {
        return state(best(map.state(), 0, d));
    }

    /** The part of the state that is linear in the inputs, which costs next to nothing. */
    public Expr roughState() {
        return state(map.state().affinePart().at(place));
    }

    public Expr control() {
        return clipped(wantedControl(best(map.control(), d, p)));
    }

    private Expr costate() {
        return costate(best(map.costate(), d + p, d));
    }

    /**
     * The running cost at the steady state. Unless its polynomial is exact, it is computed as H = l + g·λ. That equals
     * l where g = 0, and is much less sensitive to an error in the steady state.
     */
    public Expr cost() {
        if (map.cost().exact()) {
            return map.cost().at(place).times(survey.units().cost());
        }
        Problem.Formulas formulas = survey.reduced().formulas();
        return placed(formulas.cost(), unknowns)
                .plus(placed(formulas.dynamics(), unknowns).dot(costate()))
                .frozen();
    }

    /** The cost of staying there for ever; 0 without discount, where values are relative to it. */
    public Expr value() {
        double discount = survey.problem().discount();
        return discount > 0 ? cost().times(1 / discount) : Expr.ZERO;
    }

    /** The value to first order in the offset. */
    public Expr linear() {
        return value().plus(costate().dot(survey.offsets(state()).near()));
    }

    /** The squared distance from the steady state, typical starts being at 1. */
    public Expr distance() {
        return positiveForm().divide(typicalForm());
    }

    private Expr typicalForm() {
        return map.shape().part(0, 1).at(place).apply(Op.EXP);
    }

    /** |Se|², made periodic as in {@link Offsets#form}. */
    private Expr positiveForm() {
        Matrix root = new Matrix(map.root().at(place), d, d);
        Offsets offsets = survey.offsets(state());
        Expr ruler = Expr.constant(survey.units().state());
        Expr far = offsets.far().divide(ruler).square();
        return root.times(offsets.near().divide(ruler))
                .square()
                .sum()
                .plus(new Matrix(root.entries().square(), d, d).times(far).sum());
    }

    /** The value's term of second order, from the Riccati solution. */
    public Expr quadraticTerm() {
        Expr offset = survey.offsets(state())
                .near()
                .divide(Expr.constant(survey.units().state()));
        Matrix negative = new Matrix(map.shape().part(1, d * d).at(place), d, d);
        return positiveForm().minus(typicalForm().times(offset.dot(negative.times(offset))));
    }

    /** The linear law about the steady state, before any bounds. */
    public Expr regulator() {
        Expr offset = survey.offsets(state())
                .shortest()
                .divide(Expr.constant(survey.units().state()));
        return control()
                .minus(new Matrix(map.shape().part(1 + d * d, p * d).at(place), p, d)
                        .times(offset)
                        .times(Expr.constant(survey.units().control())));
    }

    /** What a user should know of the inputs' ranges before training. */
    public List<String> warnings() {
        String rough = map.error() < NOTABLE_OFFSET
                ? ""
                : "For some inputs the steady state is known only to " + Words.percent(map.error())
                        + " of the half-ranges, so an offset of that size may remain.";
        return Stream.of(map.unheld(), rough).filter(text -> !text.isEmpty()).toList();
    }
}
