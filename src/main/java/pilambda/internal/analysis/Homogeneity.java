package pilambda.internal.analysis;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.survey.Survey;
import pilambda.internal.survey.Units;

/**
 * Describes a value that grows without bound as a positive state x falls to 0, like a power or the logarithm of wealth.
 * Noise or consumption takes paths near 0 from any start, and no network could extrapolate so far by itself.
 *
 * <p>Suppose that controls which are amounts, such as consumption, are taken in proportion to x. If the rate of x is
 * then proportional to x, and the costs go as x^κ with κ &lt; 0 or as log x, the value does the same.
 *
 * @param running the running cost at such proportional controls, as a graph of the point
 * @param size (x/the middle of its range)^κ, or 1 for a logarithm
 */
public record Homogeneity(int state, Expr running, Expr size) {
    /** The power κ is measured near 0, starting at this share of the middle of the state's range. */
    private static final double SMALL = 1e-4;

    /** The two further samples for that measurement are each this factor nearer to 0. */
    private static final double FACTOR = 0.5;

    /**
     * In the graphs, the state is kept above this share of the middle of its range, so that a state at or under 0 still
     * gets a finite control.
     */
    private static final double LEAST = 1e-9;

    /** Powers that differ by less than this are the same. */
    private static final double SAME = 0.01;

    /** Null if no state is like that. */
    public static @Nullable Homogeneity of(Survey survey) {
        return IntStream.range(0, survey.problem().dimension())
                .filter(i -> isGeometric(survey, i) || isExhaustible(survey, i))
                .mapToObj(i -> along(survey, i))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** Whether a state is positive, with noise that vanishes in proportion as it falls to 0: a price, a stock or a population. Under a root, 0 can be reached. */
    public static boolean isGeometric(Survey survey, int i) {
        Problem problem = survey.problem();
        if (!problem.hasNoise()
                || problem.states().get(i).low() < 0
                || problem.states().get(i).periodic()) {
            return false;
        }
        Expr open = problem.noise().at(problem.noise().mixture()).component(i);
        Expr shock = closed(survey, i, open);
        return at(survey, shock, i, 0) == 0
                && at(survey, shock, i, 1) != 0
                && !(power(survey, shock, i) < 1 - SAME)
                && (at(survey, problem.under(typical(survey), open), i, 0) == 0 || shunsZero(survey, i));
    }

    /** Whether the costs blow up as a state falls to 0, or are undefined below it. Otherwise nothing makes an amount shrink with the state. */
    private static boolean shunsZero(Survey survey, int i) {
        Problem problem = survey.problem();
        Expr costs = closed(survey, i, problem.formulas().cost())
                .plus(problem.formulas().terminal());
        return power(survey, costs, i) < SAME || !Double.isFinite(at(survey, costs, i, -1));
    }

    private static Expr typical(Survey survey) {
        Units units = survey.units();
        return Expr.constant(Vectors.of(
                units.rest().length, j -> units.rest()[j] != 0 ? units.rest()[j] : units.control()[j] / Math.PI));
    }

    /** Whether a singular constraint keeps a state above 0 for ever, as with a resource that is used up. */
    private static boolean isExhaustible(Survey survey, int i) {
        Problem problem = survey.problem();
        List<Boundaries.Limit> limits = survey.boundaries().limits();
        return !problem.hasHorizon()
                && problem.states().get(i).low() >= 0
                && IntStream.range(0, limits.size())
                        .filter(k -> limits.get(k).singular())
                        .mapToObj(k ->
                                closed(survey, i, problem.constraints().excess().component(k)))
                        .anyMatch(excess -> at(survey, excess, i, 0) == 0 && at(survey, excess, i, 1) < 0);
    }

    private static @Nullable Homogeneity along(Survey survey, int i) {
        Problem problem = survey.problem();
        Expr running = closed(survey, i, problem.formulas().cost());
        double power = power(survey, running.plus(problem.formulas().terminal()), i);
        Expr rate = closed(survey, i, problem.formulas().dynamics().component(i));
        boolean proportional = at(survey, rate, i, 0) == 0 && !(power(survey, rate, i) < 1 - SAME);
        if (!(proportional && power < SAME)) {
            return null;
        }
        Expr least = Expr.constant(Vectors.of(
                problem.pointSize(),
                k -> k == i ? LEAST * problem.states().get(i).middle() : -Float.MAX_VALUE));
        Map<Expr, Expr> positive = Map.of(problem.point(), problem.point().max(least));
        return new Homogeneity(
                i,
                Graphs.substitute(running, positive),
                power > -SAME
                        ? Expr.ONE
                        : Graphs.substitute(ratio(survey, i), positive).power(Expr.constant(power)));
    }

    private static Expr ratio(Survey survey, int i) {
        return survey.problem()
                .point()
                .component(i)
                .times(1 / survey.problem().states().get(i).middle());
    }

    /** A graph with typical values in place of the controls. Those that are {@linkplain #isAmount amounts} are scaled in proportion to state i. */
    private static Expr closed(Survey survey, int i, Expr graph) {
        Expr typical = typical(survey);
        Expr amounts = Expr.constant(Vectors.of(typical.size(), j -> isAmount(survey, i, j) ? 1 : 0));
        return survey.problem().under(amounts.ifPositive(typical.times(ratio(survey, i)), typical), graph);
    }

    /**
     * Whether control j has to shrink with state i, since it would otherwise take that below 0. Consumption per year does, and
     * so does a sum that is put at risk. A share of wealth has no effect at 0, and an inflow only leads away from there.
     */
    private static boolean isAmount(Survey survey, int i, int j) {
        Problem problem = survey.problem();
        double flow = effectAtZero(survey, problem.formulas().dynamics(), i, j);
        return flow < 0
                || (flow != 0
                        && problem.hasNoise()
                        && effectAtZero(
                                        survey,
                                        problem.noise().at(problem.noise().mixture()),
                                        i,
                                        j)
                                != 0);
    }

    /** What a typical value of control j adds to component i of a graph, where state i is 0. */
    private static double effectAtZero(Survey survey, Expr graph, int i, int j) {
        Problem problem = survey.problem();
        Expr effects =
                Derivative.gradient(graph.component(i), problem.control()).times(problem.control());
        return at(survey, problem.under(typical(survey), effects).component(j), i, 0);
    }

    /**
     * Evaluates a graph of the point, with state i at a share of the middle of its range, and the other coordinates at
     * a fixed random point.
     */
    private static double at(Survey survey, Expr graph, int i, double share) {
        Problem problem = survey.problem();
        double[] point = problem.drawUniform(new SplittableRandom(Seeds.UNITS));
        point[i] = share * problem.states().get(i).middle();
        Expr value = Graphs.substitute(graph, Map.of(problem.point(), Expr.constant(point)));
        return value.isConstant()
                ? value.at(0)
                : new Program(List.of(), List.of(value)).caller().call()[0][0];
    }

    /** The κ of a graph that goes as a + b·state^κ, 0 for a logarithm, and NaN for a constant. */
    private static double power(Survey survey, Expr graph, int i) {
        double[] values = Vectors.of(3, k -> at(survey, graph, i, SMALL * Math.pow(FACTOR, k)));
        return Math.log((values[2] - values[1]) / (values[1] - values[0])) / Math.log(FACTOR);
    }
}
