package pilambda.internal.problem;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;

/** How a trajectory ends, and what is paid there. */
public sealed interface Termination {
    /** The cost that is still to come where a simulation stops, before discount. It serves one thread at a time. */
    @FunctionalInterface
    interface Tail {
        /** @param ongoing what it would cost to stay as things are */
        double cost(double[] point, double ongoing);
    }

    /** Applies the function for this kind. A new kind adds a parameter, and so fails to compile wherever it matters. */
    <T> T match(Function<AtHorizon, T> atHorizon, Function<AtGoal, T> atGoal, Function<Never, T> never);

    Tail tail();

    /** The steady states at which the closed loop should settle, the best first. */
    default List<Equilibrium> goals() {
        return List.of();
    }

    default boolean hasGoal() {
        return !goals().isEmpty();
    }

    /** The squared distance to the nearest goal, typical starts being at 1, and infinity if there is none. */
    default double distance(double[] point) {
        return Double.POSITIVE_INFINITY;
    }

    /** The longest that a trajectory from this point can last. */
    default double timeLeft(double[] point) {
        return Double.POSITIVE_INFINITY;
    }

    /** Whether a trajectory ends by itself, so that the value is known on a boundary. */
    default boolean isCertain() {
        return false;
    }

    /** The level that the value's size is measured from: the value at the goal, or else the given typical value. */
    default double floor(double typical) {
        return typical;
    }

    /** What the share of starts that end well is called. */
    default String successName() {
        return "starts that stay finite";
    }

    /** @param attracting whether the optimal closed loop is known to settle at the equilibria */
    static Termination of(Problem problem, List<Equilibrium> equilibria, boolean attracting) {
        if (problem.hasHorizon()) {
            return new AtHorizon(problem);
        }
        return attracting && !equilibria.isEmpty() ? new AtGoal(problem.states(), equilibria) : new Never();
    }

    /** At a fixed time, where the terminal cost is paid. */
    record AtHorizon(Problem problem) implements Termination {
        @Override
        public <T> T match(Function<AtHorizon, T> atHorizon, Function<AtGoal, T> atGoal, Function<Never, T> never) {
            return atHorizon.apply(this);
        }

        @Override
        public Tail tail() {
            Program.Caller terminal = new Program(
                            List.of(problem.point()), List.of(problem.formulas().terminal()))
                    .caller();
            return (point, ongoing) -> terminal.call(point)[0][0];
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
        /** A trajectory that ends within this squared distance of a goal, 3% of a typical offset, has reached it. */
        public static final double NEAR = 1e-3;

        @Override
        public <T> T match(Function<AtHorizon, T> atHorizon, Function<AtGoal, T> atGoal, Function<Never, T> never) {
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

        @Override
        public double floor(double typical) {
            return goals.get(0).value();
        }

        @Override
        public String successName() {
            return "starts stabilised";
        }
    }

    /** Never: the optimum may cycle or drift, and only a discount makes the total finite. */
    record Never() implements Termination {
        @Override
        public <T> T match(Function<AtHorizon, T> atHorizon, Function<AtGoal, T> atGoal, Function<Never, T> never) {
            return never.apply(this);
        }

        @Override
        public Tail tail() {
            return (point, ongoing) -> ongoing;
        }
    }
}
