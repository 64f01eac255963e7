package pilambda.internal.steady;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Limits;
import pilambda.internal.numerics.LeastSquares;
import pilambda.internal.numerics.Residuals;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Conditions;
import pilambda.internal.problem.Noise;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.riccati.SteadyState;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.survey.CyclicCoordinates;
import pilambda.internal.survey.Units;

/**
 * Finds the steady states of Pontryagin's equations: g = 0, ρλ = ∇ₓH, and ∇ᵤH = 0 or a bound. Levenberg-Marquardt runs
 * from several guesses, on unknowns and equations scaled by the problem's {@link Units}.
 */
public final class SteadyStates {

    /** Two running costs tie if they differ by less than this share of the typical cost. */
    public static final double TIE = 1e-7;

    /** Newton's convergence needs a handful of steps. The rest are for guesses that start far off. */
    private static final int STEPS = 40;

    /** Up to this many states a solve is cheap, so many random guesses are tried, and the {@link #SECANTS} too. */
    private static final int SMALL = 12;

    private static final int MANY_GUESSES = 16;
    private static final int FEW_GUESSES = 2;

    /**
     * The widths of the secants that replace the cost's slopes, in turn, when a minimum at a kink is sought. They are
     * in half-ranges or control sizes. A wide secant leads toward the kink from afar, and a narrow one locates it.
     */
    private static final double[] SECANTS = {0.7, 0.1, 0.02};

    /** A steady state is kept only if it is within this many half-ranges of the centre in every state. */
    private static final double NEARBY = 1.5;

    /** Two steady states are distinct if some state differs by more than this many half-ranges. */
    private static final double APART = 2e-2;

    /** A scaled costate below this counts as 0, which means that no nearby state has a lower value to first order. */
    private static final double NO_PULL = 1e-4;

    /**
     * A running cost counts as the least if it exceeds the least sampled one by at most this share of the typical cost.
     */
    private static final double LEAST = 1e-9;

    /** A point is a solution if the sum of its squared, scaled residuals is below this. */
    private static final double SOLVED = 1e-16;

    /** The search stops early once that sum is below this, since only rounding is left. */
    private static final double EXACT = 1e-28;

    /** The step of a forward difference in the scaled unknowns, near the square root of a double's rounding error. */
    private static final double STEP = 1e-7;

    /** A scaled component of a solution below this is set to exactly 0. */
    private static final double ROUNDING = 1e-13;

    private final Problem problem;
    private final Probe probe;
    private final Units units;
    private final CyclicCoordinates cyclic;
    private final int d;
    private final int p;
    private final double[] origin;
    private final double[] scale;

    /** If positive, slopes are secants over this share of the range, which sees through a kink in the cost. */
    private double secant;

    /** Whether the costate is held at 0. A free one draws the search to places where the control has no effect. */
    private boolean unpulled;

    /** How many of the controls, at the end, are multipliers of constraints. The Hamiltonian is maximised over those. */
    private int multipliers;

    SteadyStates(Problem problem, Probe probe, Units units, CyclicCoordinates cyclic) {
        this.cyclic = cyclic;
        this.problem = problem;
        this.probe = probe;
        this.units = units;
        d = problem.dimension();
        p = problem.controls().size();
        origin = Vectors.join(Axis.collect(problem.states(), Axis::middle), units.rest(), new double[d]);
        scale = Vectors.join(units.state(), units.control(), Vectors.of(d, i -> units.cost() / units.rate()[i]));
    }

    /** Distinct steady states in or near the ranges, cheapest first. */
    List<SteadyState> find() {
        List<SteadyState> found = search(0);
        if (d <= SMALL && found.stream().noneMatch(this::isCheapest)) {
            search(SECANTS).stream().filter(this::isCheapest).forEach(found::add);
        }
        found.sort(Comparator.comparingLong(
                candidate -> Math.round((candidate.cost() - units.leastCost()) / units.cost() / TIE)));
        return found;
    }

    /** The steady states that keep the constraints, cheapest first. Each constraint's multiplier is one more control. */
    List<SteadyState> findConstrained(Boundaries boundaries) {
        int m = boundaries.limits().size();
        Expr wider = Expr.input(p + m);
        Problem.Formulas old =
                problem.formulas().mapped(problem.point(), wider, graph -> problem.under(wider.slice(0, p), graph));
        Expr price = wider.slice(p, m)
                .dot(old.constraints().excess().divide(boundaries.each(Boundaries.Limit::scale)))
                .times(units.cost());
        Problem priced = new Problem(
                problem.name(),
                problem.layout(),
                Stream.concat(
                                problem.controls().stream(),
                                Collections.nCopies(m, new Axis("", 0, Double.POSITIVE_INFINITY, false)).stream())
                        .toList(),
                new Problem.Formulas(
                        old.point(),
                        wider,
                        old.dynamics(),
                        old.cost().plus(price),
                        old.terminal(),
                        Conditions.NONE,
                        Conditions.NONE,
                        Noise.none(problem.dimension())),
                problem.discount(),
                problem.horizon(),
                problem.sign(),
                problem.starts(),
                Vectors.join(problem.hint(), Vectors.of(m, unused -> Double.NaN)),
                problem.manoeuvre());
        Units more = new Units(
                units.state(),
                Vectors.join(units.control(), Vectors.of(m, unused -> 1)),
                Vectors.join(units.rest(), new double[m]),
                units.rate(),
                units.cost(),
                units.leastCost());
        SteadyStates search = new SteadyStates(priced, new Probe(priced), more, cyclic);
        search.multipliers = m;
        return search.search(0).stream()
                .map(found -> new SteadyState(
                        found.state(), Arrays.copyOf(found.control(), p), found.costate(), found.cost()))
                .sorted(Comparator.comparingDouble(SteadyState::cost))
                .toList();
    }

    /** Whether a steady state is surely optimal: no sampled state and control cost less, and its costate is 0. */
    boolean isCheapest(SteadyState candidate) {
        double pull = IntStream.range(0, d)
                .mapToDouble(i -> Math.abs(candidate.costate()[i]) / scale[d + p + i])
                .max()
                .orElse(0);
        return candidate.cost() <= units.leastCost() + LEAST * units.cost() && pull < NO_PULL;
    }

    private List<SteadyState> search(double... secants) {
        SplittableRandom random = new SplittableRandom(Seeds.STEADY_STATES);
        double[] zero =
                Vectors.join(new double[d], Axis.collect(problem.controls(), axis -> axis.clip(0)), new double[d]);
        boolean hinted = Arrays.stream(problem.hint()).anyMatch(Double::isFinite);
        List<double[]> guesses = new ArrayList<>(List.of(
                Vectors.of(
                        origin.length,
                        k -> k < d + p && Double.isFinite(problem.hint()[k]) ? problem.hint()[k] : zero[k]),
                origin));
        for (int k = 0; k < (d <= SMALL ? MANY_GUESSES : FEW_GUESSES); k++) {
            guesses.add(Vectors.join(
                    Arrays.copyOf(problem.drawStart(random), d), units.drawControl(problem, random), new double[d]));
        }
        List<SteadyState> found = new ArrayList<>();
        for (double[] guess : guesses) {
            SteadyState candidate = solve(guess, secants);
            if (candidate != null
                    && problem.contains(candidate.state(), NEARBY)
                    && found.stream().allMatch(other -> isApart(candidate, other))) {
                found.add(candidate);
            }
            if (!found.isEmpty()
                    && ((hinted && Arrays.equals(guess, guesses.get(0))) || (d > SMALL && isCheapest(found.get(0))))) {
                break;
            }
        }
        return found;
    }

    /** Distinct steady states that cost as little as the best one, each found from a typical start. The best comes first. */
    List<SteadyState> tiedWith(SteadyState best, int guesses) {
        SplittableRandom random = new SplittableRandom(Seeds.REST_SET);
        List<SteadyState> found = new ArrayList<>(List.of(best));
        unpulled = true;
        for (int k = 0; k < guesses; k++) {
            SteadyState candidate =
                    solve(Vectors.join(Arrays.copyOf(problem.drawStart(random), d), best.control(), new double[d]), 0);
            if (candidate != null
                    && isCheapest(candidate)
                    && candidate.cost() - best.cost() < TIE * units.cost()
                    && problem.contains(candidate.state(), NEARBY)
                    && found.stream().allMatch(other -> isApart(candidate, other))) {
                found.add(candidate);
            }
        }
        unpulled = false;
        return found;
    }

    /** The steady state that some scaled {@link #unknowns} lead to, with the probe's present inputs. */
    @Nullable
    SteadyState near(double[] unknowns) {
        double[] guess = Vectors.of(unknowns.length, k -> origin[k] + scale[k] * unknowns[k]);
        SteadyState smooth = solve(guess, 0);
        SteadyState found = smooth != null ? smooth : solve(guess, SECANTS);
        return found != null && (smooth != null || isCheapest(found)) ? found : null;
    }

    /** A steady state's state, control and costate, scaled. A control at a bound overshoots it by its multiplier. */
    double[] unknowns(SteadyState at) {
        double[] all = Vectors.join(at.state(), at.control(), at.costate());
        double[] slope = probe.at(at.state(), at.control(), at.costate(), 1).byControl();
        double[] y = Vectors.of(all.length, k -> (all[k] - origin[k]) / scale[k]);
        for (int j = 0; j < p; j++) {
            Axis axis = problem.controls().get(j);
            boolean pinned =
                    Math.abs(at.control()[j] - (slope[j] > 0 ? axis.low() : axis.high())) <= STEP * scale[d + j];
            y[d + j] -= pinned ? slope[j] * scale[d + j] / units.cost() : 0;
        }
        return y;
    }

    private boolean isApart(SteadyState a, SteadyState b) {
        return IntStream.range(0, d)
                .anyMatch(i ->
                        Math.abs(problem.states().get(i).difference(a.state()[i], b.state()[i])) > APART * scale[i]);
    }

    private @Nullable SteadyState solve(double[] guess, double... secants) {
        double[] y = Vectors.of(guess.length, k -> (guess[k] - origin[k]) / scale[k]);
        for (double width : secants) {
            secant = width;
            y = descend(y);
        }
        // With a conserved quantity, the equations leave the costate undetermined along its gradient. So λ = 0 is
        // preferred whenever it also solves them.
        double[] still = Arrays.copyOf(Arrays.copyOf(y, d + p), y.length);
        return Stream.of(still, y)
                .filter(found -> Vectors.dot(residual(found), residual(found)) < SOLVED)
                .findFirst()
                .map(this::candidate)
                .orElse(null);
    }

    private double[] descend(double[] guess) {
        int steps = d <= Limits.QUICK_DIMENSION ? STEPS : 0;
        return LeastSquares.unbounded(guess.length, EXACT, steps)
                .solve(Residuals.differenced(this::residual, STEP), guess)
                .unknowns();
    }

    private SteadyState candidate(double[] y) {
        DoubleUnaryOperator tidy = value -> Math.abs(value) < ROUNDING ? 0 : value;
        IntToDoubleFunction actual =
                k -> scale[k] * tidy.applyAsDouble(origin[k] / scale[k] + tidy.applyAsDouble(y[k]));
        double[] state = Vectors.of(
                d, i -> cyclic.isPivot(i) ? origin[i] : problem.states().get(i).wrap(actual.applyAsDouble(i)));
        double[] control = Vectors.of(p, j -> problem.controls().get(j).clip(actual.applyAsDouble(d + j)));
        return new SteadyState(
                state,
                control,
                Vectors.of(d, i -> actual.applyAsDouble(d + p + i)),
                probe.at(state, control).cost());
    }

    private double[] residual(double[] y) {
        double[] state = Vectors.of(d, i -> origin[i] + scale[i] * y[i]);
        double[] wanted = Vectors.of(p, j -> origin[d + j] + scale[d + j] * y[d + j]);
        double[] control = Vectors.of(p, j -> problem.controls().get(j).clip(wanted[j]));
        double[] costate = Vectors.of(d, i -> unpulled ? 0 : scale[d + p + i] * y[d + p + i]);
        Probe.Sample at = probe.at(state, control, costate, secant > 0 ? 0 : 1);
        double[] residual = new double[y.length];
        for (int i = 0; i < d; i++) {
            double step = secant * scale[i];
            double slope = secant > 0
                    ? (probe.at(Vectors.moved(state, i, step), control).cost()
                                    - probe.at(Vectors.moved(state, i, -step), control)
                                            .cost())
                            / (2 * step)
                    : 0;
            residual[i] = at.rate()[i] / units.rate()[i];
            residual[d + p + i] = (at.byState()[i] + slope - problem.discount() * costate[i]) * scale[i] / units.cost();
        }
        for (int j = 0; j < p; j++) {
            double step = secant * scale[d + j];
            double slope = secant > 0
                    ? (probe.at(state, Vectors.moved(control, j, step)).cost()
                                    - probe.at(state, Vectors.moved(control, j, -step))
                                            .cost())
                            / (2 * step)
                    : 0;
            // Robinson's normal map: beyond a bound, the overshoot plays the part of the multiplier.
            residual[d + j] = (j < p - multipliers ? 1 : -1) * (at.byControl()[j] + slope) * scale[d + j] / units.cost()
                    + (wanted[j] - control[j]) / scale[d + j];
        }
        return residual;
    }
}
