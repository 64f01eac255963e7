package pilambda.internal.problem;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;

/** A problem together with everything that has been worked out about it. */
public record Plant(Outline outline, ProblemAnalysis analysis) {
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

    /** Whether a state lies in the ranges. One that drifts needs none. */
    public boolean covers(double[] state) {
        return problem()
                .contains(
                        drift().isEmpty()
                                ? state
                                : Vectors.of(
                                        problem().dimension(),
                                        i -> drift().moves(i)
                                                ? problem().states().get(i).middle()
                                                : state[i]),
                        1);
    }

    /** A new sampler of this problem's states. */
    public StateSampler sampler() {
        return new StateSampler(outline);
    }

    /** Whether there is a Riccati solution, at a steady state or along the horizon. */
    public boolean hasLqr() {
        return analysis.lqr() != null || termination().tracker() != null;
    }

    public Termination termination() {
        return analysis.termination();
    }

    /** Whether the optimum ends at a goal. With a discount, it leaves an offset that no control removes to first order. */
    public boolean shouldSettle() {
        Lqr lqr = analysis.lqr();
        return termination().hasGoal()
                && (problem().isEndless() || lqr == null || lqr.slowest() * analysis.duration() < -1);
    }

    /** A typical size of the value: what a typical running cost adds up to over the problem's time scale. */
    public double valueUnit() {
        return units().cost() * analysis.time();
    }

    /** The best steady state, or else the centre of the ranges. */
    public double[] steadyState() {
        return analysis.equilibria().isEmpty()
                ? Axis.collect(problem().states(), Axis::middle)
                : analysis.equilibria().get(0).state();
    }

    /** A point with its state moved to the best steady state for its inputs. */
    public double[] steadyPoint(double[] point) {
        double[] state = termination().hasGoal() ? termination().goalState(point) : steadyState();
        return Vectors.of(point.length, i -> i < state.length ? state[i] : point[i]);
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

    /** A graph of the point as it is reported: the second where {@code until} already holds, and otherwise the first. */
    public Expr unlessArrived(Expr otherwise, Expr arrived) {
        return problem().hasTarget()
                ? outline.boundaries()
                        .gap(problem())
                        .ifPositive(
                                otherwise,
                                arrived.plus(problem()
                                        .point()
                                        .sum()
                                        .minus(problem().point().sum())))
                : otherwise;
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

    /** The running cost, less that offset. */
    public Expr runningCost() {
        return problem().formulas().cost().plus(offset().negate());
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

    /** What a reader must know to read the costs, each under its name. */
    public Map<String, String> conventions() {
        Map<String, String> facts = new LinkedHashMap<>();
        if (!offset().isConstant()) {
            facts.put("values", "relative to the steady " + problem().objective() + " for each input");
        } else if (Math.abs(analysis.offset()) > SteadyStates.TIE * units().cost()) {
            facts.put(
                    "values",
                    "relative to the steady " + problem().objective() + " of "
                            + Words.number(problem().sign() * analysis.offset()) + " per unit time");
        }
        if (problem().hasNoise()) {
            facts.put(
                    "noise",
                    "each " + problem().objective() + " is an expectation, ± the standard error of the paths drawn");
        }
        Homogeneity homogeneity = Homogeneity.of(outline);
        if (homogeneity != null) {
            facts.put(
                    "taken to stay positive",
                    problem().states().get(homogeneity.state()).name());
        }
        if (!drift().isEmpty()) {
            facts.put(
                    "free to drift",
                    String.join("; ", drift().describe(problem().states())) + " (no "
                            + problem().objective() + " depends on that)");
        }
        return facts;
    }

    /** An outline with its analysis, which takes a while. */
    public static Plant analysed(Outline outline) {
        Plant plant = new Plant(outline, ProblemAnalysis.of(outline));
        NoiseCheck.requireFiniteCost(plant);
        return plant;
    }

    /** An outline of which nothing more is known. */
    public static Plant unanalysed(Outline outline) {
        return new Plant(outline, ProblemAnalysis.blank(outline));
    }
}
