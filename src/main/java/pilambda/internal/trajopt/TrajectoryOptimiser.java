package pilambda.internal.trajopt;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Failure;
import pilambda.internal.numerics.Workers;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Units;

/**
 * Finds the optimal trajectory of a problem without noise, from any start. It uses no network, and needs no guess. Thread-safe. */
public final class TrajectoryOptimiser {
    /** The most guesses. Where one in six finds the best route, these miss it three times in a thousand. */
    private static final int MOST_GUESSES = 32;

    /** A guess takes time in proportion to the cube of the dimension, so beyond about this many states there are fewer. */
    private static final int ROOMY = 16;

    private final Problem problem;
    private final Units units;
    private final @Nullable OpenEnd open;
    private final List<Formulation> formulations = new ArrayList<>();

    /**
     * Compiles the problem.
     *
     * @param rest is asked for only if the horizon is infinite
     */
    public TrajectoryOptimiser(Problem problem, Units measured, Supplier<OpenEnd> rest) {
        this.problem = problem;
        units = ControlSizes.limited(problem, measured);
        Expr terminal = problem.formulas().terminal();
        open = problem.hasHorizon() || problem.manoeuvre().free() ? null : rest.get();
        Expr cost = open == null ? problem.formulas().cost() : open.runningCost();
        if (open == null) {
            formulations.add(new Formulation(
                    problem,
                    units,
                    problem.hasHorizon() ? Formulation.Ending.HORIZON : Formulation.Ending.FREE,
                    cost,
                    terminal));
        } else if (open.isFinite()) {
            formulations.add(new Formulation(problem, units, Formulation.Ending.OPEN, cost, open.cost()));
        }
        if (problem.hasTarget()) {
            formulations.add(new Formulation(problem, units, Formulation.Ending.TARGET, cost, terminal));
        }
    }

    public Units units() {
        return units;
    }

    /**
     * The best trajectory that is found from a point.
     *
     * @param least how long at least to follow a trajectory that never ends
     * @throws Failure with the cause, if none is feasible or the optimiser does not converge
     */
    public OptimalTrajectory solve(double[] start, double least, Workers workers) {
        return solve(start, least, Precision.FINE, workers);
    }

    /** The same to another precision. */
    public OptimalTrajectory solve(double[] start, double least, Precision precision, Workers workers) {
        RouteSearch search = search(start, precision, workers);
        OptimalTrajectory trivial = StartCheck.of(formulations.get(0), start);
        if (trivial != null) {
            return trivial;
        }
        search.explore(null, affordable(MOST_GUESSES));
        OptimalTrajectory best = search.finish(least);
        if (best == null) {
            throw new Failure(search.cause());
        }
        return best;
    }

    private RouteSearch search(double[] start, Precision precision, Workers workers) {
        if (formulations.isEmpty()) {
            throw new Failure(
                    "no steady state was found to settle at, so the undiscounted total is not finite: set problem.discount or problem.horizon, or name one in problem.equilibrium");
        }
        return new RouteSearch(formulations, open, start, precision, workers);
    }

    /** Whether a problem has so many states that a solve takes seconds. */
    public static boolean isLarge(Problem problem) {
        return problem.dimension() > ROOMY;
    }

    private int affordable(int guesses) {
        return (int) Math.max(1, guesses * Math.min(1, Math.pow((double) ROOMY / problem.dimension(), 3)));
    }

    /**
     * What came of a search.
     *
     * @param found null if no trajectory was
     * @param seconds about how long a core takes for that work. It is counted and not timed, so it is the same in every run.
     */
    public record Attempt(@Nullable OptimalTrajectory found, double seconds) {}

    /**
     * As {@link #solve} on the calling thread, for a caller who needs no cause if there is no trajectory.
     *
     * @param guesses the most that are tried, the hint included
     * @param check throws if the search is to be given up
     */
    public Attempt attempt(double[] start, @Nullable Hint hint, int guesses, Precision precision, Runnable check) {
        return alone(start, precision, check, search -> {
            if (precision.agreeing() == 1 && search.isHopeless()) {
                return null;
            }
            search.explore(hint, affordable(guesses));
            return search.finish(0);
        });
    }

    /** Looks for any trajectory that keeps clear of the constraints, and reaches the target if it must. Its cost may be far from the least. */
    public Attempt anyTrajectory(double[] start, int guesses, Runnable check) {
        return alone(start, Precision.CLEAR, check, search -> search.anyFeasible(affordable(guesses)));
    }

    private Attempt alone(
            double[] start,
            Precision precision,
            Runnable check,
            Function<RouteSearch, @Nullable OptimalTrajectory> work) {
        try (Workers alone = new Workers(1)) {
            check.run();
            alone.cancelWhen(() -> {
                check.run();
                return false;
            });
            RouteSearch search = search(start, precision, alone);
            OptimalTrajectory trivial = StartCheck.of(formulations.get(0), start);
            OptimalTrajectory found = trivial != null ? trivial : work.apply(search);
            return new Attempt(found, search.work() / 1e9);
        } catch (Failure e) {
            return new Attempt(null, 0);
        }
    }
}
