package pilambda.internal.legacy;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/** A problem together with everything that has been worked out about it. */
record Plant(Outline outline, ProblemAnalysis analysis) {
    /** A steady offset below this share of the half-ranges is lost in the float32 exports anyway. */
    private static final double NOTABLE_OFFSET = 1e-6;

    public Problem problem() {
        return outline.problem();
    }

    public Drift drift() {
        return outline.drift();
    }

    public Units units() {
        return outline.units();
    }

    public Structure structure() {
        return outline.structure();
    }

    /** Whether there is a Riccati solution, at a steady state or along the horizon. */
    public boolean hasLqr() {
        return analysis.lqr() != null || termination().tracker() != null;
    }

    public Termination termination() {
        return analysis.termination();
    }

    /** The best steady state, or else the centre of the ranges. */
    public double[] steadyState() {
        return analysis.equilibria().isEmpty()
                ? Axis.collect(problem().states(), Axis::middle)
                : analysis.equilibria().get(0).state();
    }

    /** The goal as graphs of the inputs, or null if it does not move. */
    public @Nullable MovingGoal movingGoal() {
        return termination() instanceof Termination.AtMovingGoal moving ? moving.goal() : null;
    }

    /** The Hamiltonian's true minimiser. */
    public Minimiser minimiser() {
        return new Minimiser(outline, Expr.ZERO);
    }

    /** A law, moved as little as it takes to keep the constraints. */
    public Expr filtered(Expr law) {
        return problem().hasConstraints() ? Minimiser.nearest(outline, law).control() : law;
    }

    /** Whether the best steady state is one only because a constraint holds it there. The value is not smooth at such a place. */
    public boolean restsOnConstraint() {
        return !analysis.equilibria().isEmpty()
                && analysis.lqr() == null
                && problem().hasConstraints()
                && Graphs.substitute(
                                        outline.boundaries().breaches(problem()).largest(),
                                        Map.of(
                                                problem().point(),
                                                Expr.constant(problem().layout().point(steadyState(), 0)),
                                                problem().control(),
                                                Expr.constant(steadyControl())))
                                .at(0)
                        > -Boundaries.TOLERANCE;
    }

    /** The best steady state's control, or else a resting one. */
    public double[] steadyControl() {
        return analysis.equilibria().isEmpty()
                ? units().rest()
                : analysis.equilibria().get(0).control();
    }

    /** The steady running cost that is taken off to keep an undiscounted total finite, as a graph of the point. */
    public Expr offset() {
        MovingGoal goal = movingGoal();
        return goal != null && problem().isEndless() ? goal.cost() : Expr.constant(analysis.offset());
    }

    /** What a user should know of the inputs' ranges before training. */
    public List<String> warnings() {
        if (!(termination() instanceof Termination.AtMovingGoal moving)) {
            return List.of();
        }
        double error = moving.map().error();
        String rough = error < NOTABLE_OFFSET
                ? ""
                : "For some inputs the steady state is known only to " + Words.percent(error)
                        + " of the half-ranges, so an offset of that size may remain.";
        return Stream.of(moving.map().unheld(), rough)
                .filter(text -> !text.isEmpty())
                .toList();
    }

    /** The linear-quadratic regulator, along the horizon or at the best steady state, clipped to the bounds; null if there is none. */
    public @Nullable Expr regulator() {
        TimeVaryingLqr tracker = termination().tracker();
        Lqr lqr = analysis.lqr();
        Expr control = tracker != null ? tracker.control(outline) : lqr != null ? steadyRegulator(lqr) : null;
        return control == null
                ? null
                : control.clip(problem().lowerBounds(), problem().upperBounds());
    }

    private Expr steadyRegulator(Lqr lqr) {
        MovingGoal goal = movingGoal();
        if (goal != null) {
            return goal.regulator();
        }
        Expr offset = outline.offsets(Expr.constant(steadyState())).shortest();
        return Expr.constant(steadyControl())
                .minus(Expr.matrix(steadyControl().length, offset.size(), lqr.gain())
                        .product(offset));
    }
}
