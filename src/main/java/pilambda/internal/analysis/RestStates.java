package pilambda.internal.analysis;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.numerics.LeastSquares;
import pilambda.internal.numerics.Residuals;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

/**
 * States in the ranges at which some control can hold the plant still. Any false equilibrium of a closed loop is one of
 * them, and random starts seldom come near.
 */
public final class RestStates {
    /** Searches from random starts. They are enough to cover a curve of rest states with no long stretch left out. */
    private static final int TRIES = 96;

    /** Steps of each search. Newton's convergence takes about five, and the rest allow for some that fail. */
    private static final int STEPS = 20;

    /**
     * A state counts as still if it moves less than this many half-ranges in one {@linkplain TimeScales time scale}.
     */
    private static final double STILL = 1e-3;

    /** Beyond this many states the search takes over a second. */
    private static final int MOST_STATES = 16;

    private final AnalysedProblem analysed;
    private final double[] units;
    private final Function<double[], Residuals> rates;

    private RestStates(AnalysedProblem analysed) {
        this.analysed = analysed;
        units = Vectors.join(analysed.units().state(), analysed.units().control());
        Problem problem = analysed.problem();
        int d = problem.dimension();
        Expr scaled = Expr.input(units.length);
        Expr actual = scaled.times(Expr.constant(units));
        Expr rate = Graphs.substitute(
                problem.formulas().dynamics(),
                Map.of(
                        problem.point(),
                        problem.layout().withState(problem.point(), actual.slice(0, d)),
                        problem.control(),
                        actual.slice(d, units.length - d)));
        rates = Residuals.of(
                rate.divide(Expr.constant(analysed.units().state()))
                        .times(analysed.times().time()),
                scaled,
                problem.point());
    }

    /** Whether a false equilibrium is to be feared, as bounds may keep the loop from settling, and the search is affordable. */
    public static boolean areWorthFinding(AnalysedProblem analysed) {
        return analysed.shouldSettle()
                && analysed.problem().dimension() <= MOST_STATES
                && analysed.problem().saturates();
    }

    /** A sample of the admissible rest states in the ranges, as points. */
    public static double[][] of(AnalysedProblem analysed) {
        RestStates search = new RestStates(analysed);
        SplittableRandom random = new SplittableRandom(Seeds.REST_STATES);
        return Arrays.stream(analysed.sampler().starts(TRIES, Seeds.REST_STATES))
                .flatMap(start -> search.near(start, search.anyControl(random)).stream())
                .filter(analysed::covers)
                .filter(analysed.sampler()::isAdmissible)
                .toArray(double[][]::new);
    }

    private double[] anyControl(SplittableRandom random) {
        List<Axis> controls = analysed.problem().controls();
        return Vectors.of(
                controls.size(),
                j -> controls.get(j)
                        .clip(analysed.steadyControl()[j] + analysed.units().control()[j] * random.nextDouble(-1, 1)));
    }

    /** Moves a point's state and a control by the shortest steps that bring the state to a stop. */
    private Optional<double[]> near(double[] point, double[] control) {
        int d = analysed.problem().dimension();
        List<Axis> controls = analysed.problem().controls();
        double[] start = Vectors.of(units.length, k -> (k < d ? point[k] : control[k - d]) / units[k]);
        LeastSquares.Result found = new LeastSquares(
                        Vectors.of(
                                units.length,
                                k -> k < d
                                        ? Double.NEGATIVE_INFINITY
                                        : controls.get(k - d).low() / units[k]),
                        Vectors.of(
                                units.length,
                                k -> k < d
                                        ? Double.POSITIVE_INFINITY
                                        : controls.get(k - d).high() / units[k]),
                        STILL * STILL,
                        STEPS)
                .solve(rates.apply(point), start);
        return found.squares() <= STILL * STILL
                ? Optional.of(Vectors.of(point.length, i -> i < d ? found.unknowns()[i] * units[i] : point[i]))
                : Optional.empty();
    }
}
