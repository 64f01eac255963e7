package pilambda.internal.analysis;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.riccati.Equilibrium;
import pilambda.internal.riccati.Lqr;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.survey.CyclicCoordinates;
import pilambda.internal.survey.StateSampler;
import pilambda.internal.survey.Structure;
import pilambda.internal.survey.Survey;
import pilambda.internal.survey.Units;

/**
 * A problem together with what has been worked out about it. It holds only numbers and graphs, and a model stores it.
 * Steady states have the cyclic coordinates and any inputs at the centres of their ranges.
 *
 * @param equilibria the best steady state and any that tie with it; none if none was found
 * @param steadyCost as a graph of the point, the running cost at the goal of a problem with no discount and no horizon. It is
 *     taken off the running cost, so that totals are finite. For any other problem it is 0.
 * @param regulator the linear-quadratic regulator as a graph of the point, clipped to the bounds; null if there is none
 * @param warnings what a user should know of the inputs' ranges before training
 */
public record AnalysedProblem(
        Survey survey,
        TimeScales times,
        List<Equilibrium> equilibria,
        Termination termination,
        Expr steadyCost,
        @Nullable Expr regulator,
        List<String> warnings) {

    public Problem problem() {
        return survey.problem();
    }

    public CyclicCoordinates cyclic() {
        return survey.cyclic();
    }

    public Units units() {
        return survey.units();
    }

    public Structure structure() {
        return survey.structure();
    }

    /** Whether a state lies in the ranges. Components that a cyclic coordinate moves are not checked. */
    public boolean covers(double[] state) {
        return problem()
                .contains(
                        cyclic().isEmpty()
                                ? state
                                : Vectors.of(
                                        problem().dimension(),
                                        i -> cyclic().moves(i)
                                                ? problem().states().get(i).middle()
                                                : state[i]),
                        1);
    }

    /** A new sampler of this problem's states. */
    public StateSampler sampler() {
        return new StateSampler(survey);
    }

    /** Whether there is a Riccati solution, at a steady state or along the horizon. */
    public boolean hasLqr() {
        return regulator != null;
    }

    /** The Riccati solution at the best steady state. */
    public @Nullable Lqr lqr() {
        return equilibria.isEmpty() ? null : equilibria.get(0).lqr();
    }

    /**
     * This analysed problem with another survey, such as that of a plant with other parameters. Nothing is worked out
     * anew.
     */
    public AnalysedProblem with(Survey other) {
        return new AnalysedProblem(other, times, equilibria, termination, steadyCost, regulator, warnings);
    }

    /**
     * Whether a good controller should be expected to reach a goal. With a discount, the optimum itself may stop short,
     * as for a robot that cannot move sideways. So if there is a Riccati solution, its slowest mode must then decay by
     * a factor e within the {@link TimeScales#duration}.
     */
    public boolean shouldSettle() {
        Lqr lqr = lqr();
        return termination().hasGoal()
                && (problem().isEndless() || lqr == null || lqr.slowest() * times.duration() < -1);
    }

    /**
     * A typical size of the value: the {@linkplain Units typical cost} times the {@linkplain TimeScales time scale}.
     */
    public double valueUnit() {
        return units().cost() * times.time();
    }

    /** The best steady state, or else the centre of the ranges. */
    public double[] steadyState() {
        return equilibria().isEmpty()
                ? Axis.collect(problem().states(), Axis::middle)
                : equilibria().get(0).state();
    }

    /** A point with its state moved to the best steady state for its inputs. */
    public double[] steadyPoint(double[] point) {
        Goal goal = termination.goal();
        double[] state = goal != null ? goal.state(point) : steadyState();
        return Vectors.of(point.length, i -> i < state.length ? state[i] : point[i]);
    }

    /** Whether the best steady state is one only because a constraint holds it there. The value is not smooth at such a place. */
    public boolean restsOnConstraint() {
        return !equilibria().isEmpty()
                && lqr() == null
                && Graphs.substitute(
                                        survey.boundaries().breaches(problem()).largest(),
                                        Map.of(
                                                problem().point(),
                                                Expr.constant(problem().layout().point(steadyState(), 0)),
                                                problem().control(),
                                                Expr.constant(steadyControl())))
                                .at(0)
                        > -Boundaries.TOLERANCE;
    }

    /**
     * A graph of the point that equals {@code arrived} where {@code until} already holds, and {@code otherwise}
     * elsewhere.
     */
    public Expr unlessArrived(Expr otherwise, Expr arrived) {
        // Adding x − x makes the result NaN at a point that is not finite, which would otherwise seem to be in the
        // target.
        Expr sum = problem().point().sum();
        return survey.boundaries().targetDistance(problem()).ifPositive(otherwise, arrived.plus(sum.minus(sum)));
    }

    /** The best steady state's control, or else a resting one. */
    public double[] steadyControl() {
        return equilibria().isEmpty() ? units().rest() : equilibria().get(0).control();
    }

    /** The running cost, less the steady cost. */
    public Expr runningCost() {
        return problem().formulas().cost().plus(steadyCost.negate());
    }
}
