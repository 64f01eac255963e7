package pilambda.internal.problem;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;

/** How a trajectory ends, and what is paid there. Under any kind, one that meets {@code until} first ends there.
 * Points are reduced: see {@link Drift}. */
public sealed interface Termination {
    /** A trajectory that ends within this squared distance of a goal, 3% of a typical offset, is near it. */
    double NEAR = 1e-3;

    /** The cost that is still to come where a simulation stops, before discount. It serves one thread at a time. */
    @FunctionalInterface
    interface Tail {
        /** The cost from a point, given what it would cost to stay as things are. */
        double cost(double[] point, double ongoing);
    }

    /** Applies the function for this kind. A new kind adds a parameter, and so fails to compile wherever it matters. */
    <T> T match(
            Function<AtHorizon, T> atHorizon,
            Function<AtGoal, T> atGoal,
            Function<AtMovingGoal, T> atMovingGoal,
            Function<OnRestSet, T> onRestSet,
            Function<AtTarget, T> atTarget,
            Function<Never, T> never);

    default Tail tail() {
        return (point, ongoing) -> ongoing;
    }

    /** The steady states at which the closed loop should settle, the best first. */
    default List<Equilibrium> goals() {
        return List.of();
    }

    default boolean hasGoal() {
        return !goals().isEmpty();
    }

    /** The best goal's state for a point's inputs. There must be a goal. */
    default double[] goalState(double[] point) {
        return goals().get(0).state();
    }

    /** The squared distance to the nearest goal, typical starts being at 1, and infinity if there is none. */
    default double distance(double[] point) {
        return Double.POSITIVE_INFINITY;
    }

    /** The same from wherever trajectories end, which is where labels are needed most. */
    default double remoteness(double[] point) {
        return distance(point);
    }

    /** The longest that a trajectory from this point can last. */
    default double timeLeft(double[] point) {
        return Double.POSITIVE_INFINITY;
    }

    /** Whether a trajectory ends by itself, so that the value is known on a boundary. */
    default boolean isCertain() {
        return false;
    }

    /** Whether a trajectory has no finite cost unless it meets {@code until}. */
    default boolean mustArrive() {
        return false;
    }

    /** The time-varying Riccati solution, if the end is at a horizon and one was found. */
    default @Nullable TimeVaryingLqr tracker() {
        return null;
    }

    /** Whether a terminal cost acts as an end condition, in a problem with this time scale. */
    default boolean isSteep(double time) {
        return false;
    }

    /** The level that the value's size is measured from: the value at the goal, or else the given typical value. */
    default double floor(double[] point, double typical) {
        return hasGoal() ? goals().get(0).value() : typical;
    }

    /**
     * The share of starts that a usable controller may lose. The corners of the ranges often lie beyond what can be
     * brought to a goal, but with no goal there is seldom a reason to lose a start.
     */
    default double tolerableLoss() {
        return hasGoal() || mustArrive() ? 0.5 : 0.05;
    }

    /** What is paid at a horizon or a target. */
    static Tail terminalCost(Problem problem) {
        Program.Caller terminal =
                new Program(List.of(problem.point()), List.of(problem.formulas().terminal())).caller();
        return (point, ongoing) -> terminal.call(point)[0][0];
    }

    /** The kind for a problem, given whether its optimum is known to settle at the equilibria or on their rest set. */
    static Termination of(
            Outline outline,
            List<Equilibrium> equilibria,
            boolean attracting,
            @Nullable RestSet restSet,
            @Nullable GoalMap map,
            @Nullable TimeVaryingLqr tracker,
            double briefest) {
        if (outline.problem().hasHorizon()) {
            return new AtHorizon(outline.problem(), tracker, tracker == null ? briefest : tracker.briefest());
        }
        if (!attracting || equilibria.isEmpty()) {
            return outline.problem().hasTarget()
                    ? new AtTarget(
                            outline.problem().isEndless(),
                            Program.onDemand(
                                    List.of(outline.problem().point()),
                                    () -> List.of(outline.boundaries().gap(outline.problem()))))
                    : new Never();
        }
        if (map != null) {
            return new AtMovingGoal(outline, equilibria.get(0), map);
        }
        return restSet == null
                ? new AtGoal(outline.problem().states(), equilibria)
                : new OnRestSet(outline, equilibria, restSet);
    }

    /**
     * At a fixed time, where the terminal cost is paid.
     *
     * @param briefest the time before the horizon in which the terminal cost loses half its hold; infinite if that is not known
     */
    record AtHorizon(Problem problem, @Override @Nullable TimeVaryingLqr tracker, double briefest)
            implements Termination {
        /** A terminal cost is steep if it loses half its hold within this share of the time scale. A mild one takes ln 2. */
        private static final double STEEP = 0.2;

        @Override
        public boolean isSteep(double time) {
            return briefest < STEEP * time;
        }

        @Override
        public <T> T match(
                Function<AtHorizon, T> atHorizon,
                Function<AtGoal, T> atGoal,
                Function<AtMovingGoal, T> atMovingGoal,
                Function<OnRestSet, T> onRestSet,
                Function<AtTarget, T> atTarget,
                Function<Never, T> never) {
            return atHorizon.apply(this);
        }

        @Override
        public Tail tail() {
            return terminalCost(problem);
        }

        @Override
        public double timeLeft(double[] point) {
            return problem.horizon() - problem.layout().time(point);
        }

        /** The time left, as a graph of the point. */
        public Expr timeLeft() {
            return Expr.constant(problem.horizon()).minus(problem.layout().time(problem.point()));
        }

        @Override
        public boolean isCertain() {
            return true;
        }
    }

    /** By settling at a steady state, near which the Riccati solution gives the rest of the cost. */
    record AtGoal(List<Axis> states, List<Equilibrium> goals) implements Termination {
        @Override
        public <T> T match(
                Function<AtHorizon, T> atHorizon,
                Function<AtGoal, T> atGoal,
                Function<AtMovingGoal, T> atMovingGoal,
                Function<OnRestSet, T> onRestSet,
                Function<AtTarget, T> atTarget,
                Function<Never, T> never) {
            return atGoal.apply(this);
        }

        @Override
        public Tail tail() {
            return (point, ongoing) -> distance(point) < NEAR ? nearest(point).localValue(states, point) : ongoing;
        }

        private Equilibrium nearest(double[] point) {
            return Collections.min(goals, Comparator.comparingDouble(goal -> goal.distance(states, point)));
        }

        @Override
        public double distance(double[] point) {
            double least = Double.POSITIVE_INFINITY;
            for (Equilibrium goal : goals) {
                least = Math.min(least, goal.distance(states, point));
            }
            return least;
        }
    }

    /** By settling at a steady state that moves with the inputs. Its one goal is that for the centres of their ranges. */
    final class AtMovingGoal implements Termination {
        private final Equilibrium centre;
        private final GoalMap map;
        private final MovingGoal goal;
        private final Expr point;
        private final ThreadLocal<Program.Caller> distances;
        private final ThreadLocal<Program.Caller> steady;

        private AtMovingGoal(Outline outline, Equilibrium centre, GoalMap map) {
            this.centre = centre;
            this.map = map;
            goal = new MovingGoal(outline, map);
            point = outline.problem().point();
            distances = Program.onDemand(List.of(point), () -> List.of(goal.distance()));
            steady = Program.onDemand(List.of(point), () -> List.of(goal.state(), goal.value()));
        }

        @Override
        public <T> T match(
                Function<AtHorizon, T> atHorizon,
                Function<AtGoal, T> atGoal,
                Function<AtMovingGoal, T> atMovingGoal,
                Function<OnRestSet, T> onRestSet,
                Function<AtTarget, T> atTarget,
                Function<Never, T> never) {
            return atMovingGoal.apply(this);
        }

        public GoalMap map() {
            return map;
        }

        public MovingGoal goal() {
            return goal;
        }

        /** The value near the goal, to second order if there is a Riccati solution and it may be used. */
        public Expr localValue(boolean curved) {
            return goal.linear().plus(curved && centre.lqr() != null ? goal.bowl() : Expr.ZERO);
        }

        @Override
        public List<Equilibrium> goals() {
            return List.of(centre);
        }

        @Override
        public double[] goalState(double[] at) {
            return steady.get().call(at)[0];
        }

        @Override
        public double floor(double[] at, double typical) {
            return steady.get().call(at)[1][0];
        }

        @Override
        public double distance(double[] at) {
            return distances.get().call(at)[0][0];
        }

        @Override
        public Tail tail() {
            Program.Caller local = new Program(List.of(point), List.of(localValue(true))).caller();
            return (at, ongoing) -> distance(at) < NEAR ? local.call(at)[0][0] : ongoing;
        }
    }

    /** By settling anywhere on a curve or surface of steady states. Its goals are the anchors. */
    final class OnRestSet implements Termination {
        private final Outline outline;
        private final List<Equilibrium> anchors;
        private final RestSet set;
        private final ThreadLocal<Program.Caller> distances;

        private OnRestSet(Outline outline, List<Equilibrium> anchors, RestSet set) {
            this.outline = outline;
            this.anchors = anchors;
            this.set = set;
            distances = ThreadLocal.withInitial(
                    new Program(List.of(outline.problem().point()), List.of(set.distance(outline, anchors)))::caller);
        }

        @Override
        public <T> T match(
                Function<AtHorizon, T> atHorizon,
                Function<AtGoal, T> atGoal,
                Function<AtMovingGoal, T> atMovingGoal,
                Function<OnRestSet, T> onRestSet,
                Function<AtTarget, T> atTarget,
                Function<Never, T> never) {
            return onRestSet.apply(this);
        }

        /** The cost of resting for ever. */
        public double value() {
            return anchors.get(0).value();
        }

        public RestSet set() {
            return set;
        }

        /** The Riccati value above that of resting, as a graph of the point. */
        public Expr bowl() {
            return set.bowl(outline, anchors);
        }

        /** The squared distance from the set, as a graph of the point. */
        public Expr distance() {
            return set.distance(outline, anchors);
        }

        @Override
        public double distance(double[] point) {
            return distances.get().call(point)[0][0];
        }

        @Override
        public List<Equilibrium> goals() {
            return anchors;
        }

        @Override
        public Tail tail() {
            Program.Caller bowl = new Program(List.of(outline.problem().point()), List.of(bowl())).caller();
            return (point, ongoing) ->
                    distance(point) < NEAR ? anchors.get(0).value() + bowl.call(point)[0][0] : ongoing;
        }
    }

    /** On meeting {@code until}, and in no other way. */
    record AtTarget(@Override boolean mustArrive, ThreadLocal<Program.Caller> gaps) implements Termination {
        @Override
        public double remoteness(double[] point) {
            return Math.max(0, gaps.get().call(point)[0][0]);
        }

        @Override
        public <T> T match(
                Function<AtHorizon, T> atHorizon,
                Function<AtGoal, T> atGoal,
                Function<AtMovingGoal, T> atMovingGoal,
                Function<OnRestSet, T> onRestSet,
                Function<AtTarget, T> atTarget,
                Function<Never, T> never) {
            return atTarget.apply(this);
        }
    }

    /** Never, as far as is known: the optimum may cycle or grow. */
    record Never() implements Termination {
        @Override
        public <T> T match(
                Function<AtHorizon, T> atHorizon,
                Function<AtGoal, T> atGoal,
                Function<AtMovingGoal, T> atMovingGoal,
                Function<OnRestSet, T> onRestSet,
                Function<AtTarget, T> atTarget,
                Function<Never, T> never) {
            return never.apply(this);
        }
    }
}
