package pilambda.internal.trajopt;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.Analysis;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Failure;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Workers;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Units;

/**
 * Finds the optimal trajectory of a problem without noise, from any start. It uses no network, and needs no guess. Thread-safe.
 *
 * <p>For each way in which a trajectory may end, it solves from several {@link Guesses} on a coarse mesh. The best few of those
 * {@link Route}s are refined once, and the best of them until its cost is settled and confirmed.
 */
public final class TrajectoryOptimiser {
    /** The most guesses. Where one in six finds the best route, these miss it three times in a thousand. */
    private static final int MOST_GUESSES = 32;

    /** A guess takes time in proportion to the cube of the dimension, so beyond about this many states there are fewer. */
    private static final int ROOMY = 16;

    /** Coarse costs that differ by less than this share of their size are taken for the same route. */
    private static final double SAME = 0.01;

    /** The search ends once so many guesses have led to the best route, and if there are several routes, one more for each. */
    private static final int AGREEING = 3;

    /** A coarse mesh may misjudge a route by this share of the cost's size, so the routes within it of the best are compared again. */
    private static final double CLOSE = 0.15;

    /** The most routes that are refined once, and the most that are then finished, if the better ones fail. */
    private static final int CHECKED = 6;

    private static final int FINALISTS = 3;

    private final Problem problem;
    private final Units units;
    private final @Nullable OpenEnd open;
    private final List<Formulation> formulations = new ArrayList<>();

    /**
     * Compiles the problem.
     *
     * @param analysis is asked for only if the horizon is infinite, for the value near a steady state
     */
    public TrajectoryOptimiser(Problem problem, Units measured, Supplier<Analysis> analysis) {
        this.problem = problem;
        units = ControlSizes.limited(problem, measured);
        Expr terminal = problem.formulas().terminal();
        open = problem.hasHorizon() || problem.manoeuvre().free() ? null : new OpenEnd(analysis.get());
        Expr cost = open == null ? problem.formulas().cost() : open.analysed().runningCost();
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
        if (formulations.isEmpty()) {
            throw new Failure(
                    "no steady state was found to settle at, so the undiscounted total is not finite: set problem.discount or problem.horizon, or name one in problem.equilibrium");
        }
        OptimalTrajectory trivial = StartCheck.of(formulations.get(0), start);
        if (trivial != null) {
            return trivial;
        }
        List<Route> routes = formulations.stream()
                .flatMap(one -> search(one, start, workers).stream())
                .toList();
        List<Route> finalists = finalists(routes);
        OptimalTrajectory best = null;
        double beaten = Double.POSITIVE_INFINITY;
        for (Route route : finalists) {
            // Refinement may make a route dearer, and then the next one gets its turn.
            if (best == null || (isSound(route) && route.cost() < beaten)) {
                route.finish(least);
                OptimalTrajectory found = route.accepted();
                if (found != null && (best == null || found.value() < best.value())) {
                    best = found;
                    beaten = route.cost() - Route.ACCEPTABLE * route.size();
                }
            }
        }
        if (best == null) {
            throw new Failure(cause(finalists.get(0)));
        }
        return best;
    }

    /** As {@link #solve} on the calling thread, for a caller who needs no cause if there is no trajectory. It gives up once it is late. */
    public Optional<OptimalTrajectory> attempt(double[] start, BooleanSupplier late) {
        try (Workers alone = new Workers(1)) {
            alone.cancelWhen(late);
            alone.checkCancelled();
            return Optional.of(solve(start, 0, alone));
        } catch (Failure | CancellationException e) {
            return Optional.empty();
        }
    }

    /** Tries guesses in rounds, until a better route is unlikely. */
    private List<Route> search(Formulation formulation, double[] start, Workers workers) {
        int most = (int) Math.max(2, MOST_GUESSES * Math.min(1, Math.pow((double) ROOMY / problem.dimension(), 2)));

        List<Route> routes = new ArrayList<>();
        while (routes.size() < most && !isExhausted(routes)) {
            int done = routes.size();
            Route[] more = new Route[Math.min(Guesses.ROUND, most - done)];
            workers.forEach(more.length, () -> k -> more[k] = new Route(formulation, open, start, done + k, workers));
            routes.addAll(List.of(more));
        }
        return routes;
    }

    /** Whether nearly all guesses have led to one route, or the best of several routes has been found again and again. */
    private static boolean isExhausted(List<Route> routes) {
        List<Route> sound =
                ranked(routes.stream().filter(TrajectoryOptimiser::isSound).toList());
        long best = sound.stream().filter(route -> isSame(sound.get(0), route)).count();
        return best
                >= (best == sound.size() ? AGREEING : AGREEING + distinct(sound).size());
    }

    private static boolean isSame(Route first, Route other) {
        return isSound(first) == isSound(other) && Math.abs(first.cost() - other.cost()) <= SAME * first.size();
    }

    private static boolean isSound(Route route) {
        return route.isConverged() && route.violation() <= Route.BROKEN;
    }

    /** The feasible routes by their cost, and then the others by how nearly they are feasible. */
    private static List<Route> ranked(List<Route> routes) {
        return routes.stream()
                .sorted(Comparator.comparingDouble((Route route) -> Math.max(Route.BROKEN, route.violation()))
                        .thenComparingDouble(Route::cost))
                .toList();
    }

    private static List<Route> distinct(List<Route> routes) {
        List<Route> kept = new ArrayList<>();
        for (Route route : ranked(routes)) {
            if (kept.stream().noneMatch(other -> isSame(other, route))) {
                kept.add(route);
            }
        }
        return kept;
    }

    /** The routes to finish, in the order in which to try them. A coarse mesh may flatter a route, so the leaders are refined first. */
    private static List<Route> finalists(List<Route> routes) {
        List<Route> all = distinct(routes);
        Set<Route> checked = new HashSet<>();
        while (checked.size() < CHECKED) {
            Route first = ranked(all).get(0);
            Route next = ranked(all).stream()
                    .filter(route -> !checked.contains(route)
                            && route.violation() <= Route.BROKEN
                            && route.cost() <= first.cost() + CLOSE * first.size())
                    .findFirst()
                    .orElse(null);
            if (next == null) {
                break;
            }
            checked.add(next);
            next.refine();
        }
        return ranked(all).stream().limit(FINALISTS).toList();
    }

    private String cause(Route best) {
        Confirmation.Report report = best.report();
        if (best.violation() > Route.BROKEN && report.trajectory() != null && report.miss() > Route.BROKEN) {
            return "no feasible trajectory was found: the nearest misses " + Words.quote(report.missed()) + " by "
                    + Words.number(report.excess(), 3);
        }
        if (report.trajectory() == null) {
            return "the optimiser did not converge: under its best controls the state runs away, or leaves the domain of a formula";
        }
        return "the optimiser did not converge: its last " + problem.objective() + " was "
                + Words.number(problem.sign() * best.cost(), 4)
                + ", and integrating its controls gives "
                + Words.number(problem.sign() * report.trajectory().value(), 4)
                + ". The problem may have no optimum, as when a control needs bounds";
    }
}
