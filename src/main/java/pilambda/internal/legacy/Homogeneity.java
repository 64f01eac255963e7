package pilambda.internal.legacy;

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

/**
 * How the value grows without bound as a positive state falls to 0, as with a power or a logarithm of wealth. Noise or
 * consumption takes paths there from any start, and no network could extrapolate so far by itself. The rates are then proportional to
 * the state, once controls that are amounts are so too, and the value is homogeneous like the costs.
 *
 * @param running the running cost at such controls, as a graph of the point
 * @param size the state over the middle of its range, to the power of the costs
 */
record Homogeneity(int state, Expr running, Expr size) {
    /** The share of the middle at which the problem is looked at, and the factor between that and two further places. */
    private static final double SMALL = 1e-4;

    private static final double FACTOR = 0.5;

    /** Below this share the graphs are level, so that a state at or under 0 still gets a finite control. */
    private static final double LEAST = 1e-9;

    /** Powers that differ by less than this are the same. */
    private static final double SAME = 0.01;

    /** Null if no state is like that. */
    public static @Nullable Homogeneity of(Outline outline) {
        return IntStream.range(0, outline.problem().dimension())
                .filter(i -> isGeometric(outline, i) || isExhaustible(outline, i))
                .mapToObj(i -> along(outline, i))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** Whether a state is positive, with noise that vanishes as it falls to 0: a price, a stock or a population. */
    public static boolean isGeometric(Outline outline, int i) {
        Problem problem = outline.problem();
        if (!problem.hasNoise()
                || problem.states().get(i).low() < 0
                || problem.states().get(i).periodic()) {
            return false;
        }
        Expr shock =
                closed(outline, i, problem.noise().at(problem.noise().mixture()).component(i));
        return at(outline, shock, i, 0) == 0 && at(outline, shock, i, 1) != 0;
    }

    /** Whether a singular constraint keeps a state above 0 for ever, as with a resource that is used up. */
    private static boolean isExhaustible(Outline outline, int i) {
        Problem problem = outline.problem();
        List<Boundaries.Limit> limits = outline.boundaries().limits();
        return !problem.hasHorizon()
                && problem.states().get(i).low() >= 0
                && IntStream.range(0, limits.size())
                        .filter(k -> limits.get(k).singular())
                        .mapToObj(k -> closed(
                                outline, i, problem.constraints().excess().component(k)))
                        .anyMatch(excess -> at(outline, excess, i, 0) == 0 && at(outline, excess, i, 1) < 0);
    }

    private static @Nullable Homogeneity along(Outline outline, int i) {
        Problem problem = outline.problem();
        Expr running = closed(outline, i, problem.formulas().cost());
        double power = power(outline, running.plus(problem.formulas().terminal()), i);
        Expr rate = closed(outline, i, problem.formulas().dynamics().component(i));
        boolean proportional = at(outline, rate, i, 0) == 0 && !(power(outline, rate, i) < 1 - SAME);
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
                        : Graphs.substitute(ratio(outline, i), positive).power(Expr.constant(power)));
    }

    private static Expr ratio(Outline outline, int i) {
        return outline.problem()
                .point()
                .component(i)
                .times(1 / outline.problem().states().get(i).middle());
    }

    /** A graph at typical controls. An amount, whose effect on the state does not shrink with that, is scaled like the state. */
    private static Expr closed(Outline outline, int i, Expr graph) {
        Problem problem = outline.problem();
        Units units = outline.units();
        Expr typical = Expr.constant(Vectors.of(
                units.rest().length, j -> units.rest()[j] != 0 ? units.rest()[j] : units.control()[j] / Math.PI));
        Expr effects = problem.under(
                typical, Derivative.gradient(problem.formulas().dynamics().component(i), problem.control()));
        Expr amounts =
                Expr.constant(Vectors.of(typical.size(), j -> at(outline, effects.component(j), i, 0) == 0 ? 0 : 1));
        return problem.under(amounts.ifPositive(typical.times(ratio(outline, i)), typical), graph);
    }

    /** A graph of the point with one state at a share of its middle, and the others at a place that is nowhere special. */
    private static double at(Outline outline, Expr graph, int i, double share) {
        Problem problem = outline.problem();
        double[] point = Draws.uniform(problem, new SplittableRandom(Draws.UNITS));
        point[i] = share * problem.states().get(i).middle();
        Expr value = Graphs.substitute(graph, Map.of(problem.point(), Expr.constant(point)));
        return value.isConstant()
                ? value.at(0)
                : new Program(List.of(), List.of(value)).caller().call()[0][0];
    }

    /** The κ of a graph that goes as a + b·state^κ, 0 for a logarithm, and NaN for a constant. */
    private static double power(Outline outline, Expr graph, int i) {
        double[] values = Vectors.of(3, k -> at(outline, graph, i, SMALL * Math.pow(FACTOR, k)));
        return Math.log((values[2] - values[1]) / (values[1] - values[0])) / Math.log(FACTOR);
    }
}
