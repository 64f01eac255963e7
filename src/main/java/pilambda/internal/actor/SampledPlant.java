package pilambda.internal.actor;

import java.util.List;
import java.util.Map;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Op;
import pilambda.internal.formula.Program;
import pilambda.internal.labels.Penalty;
import pilambda.internal.law.LieDerivatives;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.prior.EstimatedEnd;
import pilambda.internal.problem.Dynamics;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Boundaries;

/**
 * The problem in steps of time, with each control held for a step, and with a cost that can be differentiated. The cost to go is
 * V(x) = stage(x, u) + survival(x, u)·V(next(x, u)). Constraints become penalties. A target is blurred: a point beside it arrives in part,
 * so a near miss has a gradient toward it. Thread-safe.
 */
final class SampledPlant {
    /** Breaking a constraint by its whole scale costs so many spreads of the costs, in each time scale, and a tenth as much at the horizon. */
    private static final double PENALTY = 100;

    private static final double END_PENALTY = 0.1 * PENALTY;

    /** A penalty is quadratic up to this share of the scale. If it needs a margin, it begins as far before the limit. */
    private static final double KNEE = 0.01;

    /**
     * The safety filter holds a limit of relative degree 1 exactly, wherever the control can brake. There the penalty begins up to this share
     * of the scale beyond the limit, so that the actor may lean on the filter. It goes by how far braking would get in the given time scales.
     */
    private static final double SLACK = 0.02;

    private static final double BRAKING = 0.1;

    /** While the target is blurred by b, the root of the distance from it costs b times so many typical running costs. */
    private static final double GUIDANCE = 20;

    /** That distance is measured from this far inside the target. */
    private static final double DEPTH = 0.02;

    private final AnalysedProblem analysed;
    private final Problem problem;
    private final TimeGrid grid;
    private final double spread;
    private final Program forward;
    private final Program backward;
    private final Program end;

    SampledPlant(AnalysedProblem analysed, List<Demonstration> examples) {
        this.analysed = analysed;
        problem = analysed.problem();
        grid = TimeGrid.of(analysed, examples);

        double[] values = examples.stream().mapToDouble(Demonstration::value).toArray();
        spread = Vectors.positiveOr(Vectors.spread(values), analysed.valueUnit());
        Expr point = problem.point();
        Expr length = Expr.input(1);
        Expr blur = Expr.input(1);
        Expr reached = reached(length);
        Expr next = reached.slice(0, point.size());
        Expr outcome = outcome(next, reached.component(point.size()), length, blur);
        Expr costate = Expr.input(point.size());
        Expr value = Expr.input(1);
        Expr price = Expr.input(1);
        Expr survival = outcome.component(1);
        Expr total = outcome.component(0)
                .plus(price.times(outcome.component(2)))
                .plus(survival.times(value))
                .plus(survival.frozen().times(costate.dot(next)));
        forward = new Program(List.of(point, problem.control(), length, blur), List.of(next, outcome));
        backward = new Program(
                List.of(point, problem.control(), length, blur, costate, value, price),
                List.of(Derivative.gradient(total, point), Derivative.gradient(total, problem.control())));
        Expr tail = tail();
        end = new Program(List.of(point), List.of(tail, Derivative.gradient(tail, point)));
    }

    /** The point after a step, and then the step's cost before discount. */
    private Expr reached(Expr length) {
        Expr point = problem.point();
        Expr flow = Expr.concat(problem.dynamics().flow(), analysed.runningCost());
        Expr state = Expr.concat(point, Expr.ZERO);
        int count = grid.strides();
        for (int k = 0; k < count; k++) {
            state = Dynamics.rungeKutta(
                    at -> Graphs.substitute(flow, Map.of(point, at.slice(0, point.size()))),
                    state,
                    length.times(1.0 / count));
        }
        return state;
    }

    /** A step's cost, its survival, and its largest excess. Survival is the weight that the discount and the target leave to all that comes after. */
    private Expr outcome(Expr next, Expr cost, Expr length, Expr blur) {
        Map<Expr, Expr> there = Map.of(problem.point(), next);
        Expr discount = length.times(-problem.discount()).apply(Op.EXP);
        Expr rate = penalty(boundaries().breaches(problem))
                .times(PENALTY / analysed.times().time());
        Expr arrived = Expr.ZERO;
        if (problem.hasTarget()) {
            Expr faces = boundaries().faceDistances(problem);
            rate = rate.plus(remoteness(faces.plus(DEPTH))
                    .times(blur)
                    .times(GUIDANCE * analysed.units().cost()));
            arrived = Graphs.substitute(
                    faces.divide(blur).apply(Op.SOFTPLUS).sum().negate().apply(Op.EXP), there);
        }
        Expr terminal = Graphs.substitute(problem.formulas().terminal(), there);
        return Expr.concat(
                cost.times(discount.apply(Op.SQRT))
                        .plus(Graphs.substitute(rate, there).times(length))
                        .plus(discount.times(arrived).times(terminal)),
                discount.times(Expr.ONE.minus(arrived)),
                Graphs.substitute(excesses(boundaries().breaches(problem)).largest(), there));
    }

    private Boundaries boundaries() {
        return analysed.survey().boundaries();
    }

    /** By how much of its scale each constraint is beyond the place where its penalty begins. */
    private Expr excesses(Expr breaches) {
        if (!problem.hasConstraints()) {
            return breaches;
        }
        Expr braked = LieDerivatives.least(
                        problem,
                        analysed.units(),
                        LieDerivatives.rate(problem, boundaries().stateBreaches(problem)))
                .times(BRAKING * analysed.times().time());
        double margin = problem.manoeuvre().hasFinal() ? 0 : KNEE;
        return breaches.plus(boundaries()
                .each(limit -> limit.relativeDegree() == 1 ? 1 : 0)
                .ifPositive(
                        braked.plus(margin)
                                .clip(Expr.constant(-SLACK), Expr.constant(margin))
                                .frozen(),
                        boundaries().each(limit -> Penalty.hasMargin(problem, limit) ? KNEE : 0)));
    }

    private Expr penalty(Expr breaches) {
        return excesses(breaches)
                .max(Expr.ZERO)
                .square()
                .plus(KNEE * KNEE)
                .apply(Op.SQRT)
                .plus(-KNEE)
                .sum()
                .times(spread);
    }

    /** The root of the distance from some faces. It pulls strongly from close by, and does not swamp the cost from far off. */
    private static Expr remoteness(Expr faces) {
        return faces.max(Expr.ZERO)
                .square()
                .sum()
                .plus(KNEE * KNEE)
                .apply(Op.SQRT)
                .apply(Op.SQRT);
    }

    /** What is paid where a run ends. With no goal and no target, the discount has left next to nothing by then. */
    private Expr tail() {
        if (problem.hasHorizon()) {
            return problem.formulas()
                    .terminal()
                    .plus(penalty(boundaries().stateBreaches(problem)).times(END_PENALTY));
        }
        if (analysed.termination().hasGoal()) {
            return new EstimatedEnd(analysed).cost();
        }
        return analysed.termination().mustArrive()
                ? remoteness(boundaries().faceDistances(problem)).times(analysed.valueUnit())
                : Expr.ZERO;
    }

    TimeGrid grid() {
        return grid;
    }

    /** The spread of the optimal costs. */
    double spread() {
        return spread;
    }

    /** Of the point, the control, the step's length and the target's blur: the next point, and the {@link #outcome}. */
    Program forward() {
        return forward;
    }

    /** Of the same, of ∇V and V at the next point, and of a price on the largest excess: the slopes of V in the point and in the control. */
    Program backward() {
        return backward;
    }

    /** Of the last point: V and ∇V. */
    Program end() {
        return end;
    }
}
