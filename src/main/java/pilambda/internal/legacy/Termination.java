package pilambda.internal.legacy;

import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/** How a trajectory ends, and what is paid there. Under any kind, one that meets {@code until} first ends there.
 * Points are reduced: see {@link Drift}. */
sealed interface Termination {

    /** Applies the function for this kind. A new kind adds a parameter, and so fails to compile wherever it matters. */
    <T> T match(
            Function<AtHorizon, T> atHorizon,
            Function<AtGoal, T> atGoal,
            Function<AtMovingGoal, T> atMovingGoal,
            Function<OnRestSet, T> onRestSet,
            Function<AtTarget, T> atTarget,
            Function<Never, T> never);

    /** The steady states at which the closed loop should settle, the best first. */
    default List<Equilibrium> goals() {
        return List.of();
    }

    default boolean hasGoal() {
        return !goals().isEmpty();
    }

    /** The time-varying Riccati solution, if the end is at a horizon and one was found. */
    default @Nullable TimeVaryingLqr tracker() {
        return null;
    }

    /** Whether a terminal cost acts as an end condition, in a problem with this time scale. */
    default boolean isSteep(double time) {
        return false;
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
            return outline.problem().hasTarget() ? new AtTarget() : new Never();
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

        /** The time left, as a graph of the point. */
        public Expr timeLeft() {
            return Expr.constant(problem.horizon()).minus(problem.layout().time(problem.point()));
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
    }

    /** By settling at a steady state that moves with the inputs. Its one goal is that for the centres of their ranges. */
    final class AtMovingGoal implements Termination {
        private final Equilibrium centre;
        private final GoalMap map;
        private final MovingGoal goal;

        private AtMovingGoal(Outline outline, Equilibrium centre, GoalMap map) {
            this.centre = centre;
            this.map = map;
            goal = new MovingGoal(outline, map);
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
    }

    /** By settling anywhere on a curve or surface of steady states. Its goals are the anchors. */
    final class OnRestSet implements Termination {
        private final Outline outline;
        private final List<Equilibrium> anchors;
        private final RestSet set;

        private OnRestSet(Outline outline, List<Equilibrium> anchors, RestSet set) {
            this.outline = outline;
            this.anchors = anchors;
            this.set = set;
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
        public List<Equilibrium> goals() {
            return anchors;
        }
    }

    /** On meeting {@code until}, and in no other way. */
    record AtTarget() implements Termination {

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
