package pilambda.internal.config;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.survey.Units;

/**
 * Looks after states that must stay positive because a formula is undefined below 0, as capital is in k^0.3. Under noise some paths come
 * up to such an edge. A law that is slightly off there crosses it, and so does a path's step, which has no error control.
 */
final class DomainLimits {
    /** The edge is probed from this share of a half-range on either side. */
    private static final double BESIDE = 1e-9;

    /** Points on the edge, each with its own control. */
    private static final int SAMPLES = 32;

    /**
     * What the formulas do at one point of an edge.
     *
     * @param ends whether they are defined on the edge, and not beyond it
     * @param leaves whether the state moves out there. A rate that dies away at the edge, as a tank's outflow does, is too small to count.
     * @param guarded whether a constraint or {@code until} rules out what lies beyond
     * @param shaken whether noise acts on the state at the point that was moved to the edge
     */
    private record Sample(boolean ends, boolean leaves, boolean guarded, boolean shaken) {}

    private final Problem problem;
    private final Units units;
    private final Program.Caller formulas;

    private DomainLimits(Problem problem) {
        this.problem = problem;
        units = Units.measure(problem, new Probe(problem));
        Problem.Formulas own = problem.formulas();
        Expr ended = problem.hasTarget() ? own.until().excess().largest().negate() : Expr.constant(-1);
        formulas = new Program(
                        List.of(problem.point(), problem.control()),
                        List.of(
                                Expr.concat(own.dynamics(), own.cost()),
                                own.noise().at(own.noise().mixture()),
                                ended.max(own.constraints().excess().largest())))
                .caller();
    }

    /** The constraints that a problem with noise implies and does not state, such as {@code k >= 0}. One that noise acts on cannot be limited. */
    static List<String> missing(Problem problem) {
        DomainLimits limits = new DomainLimits(problem);
        return IntStream.range(0, problem.dimension())
                .filter(i -> {
                    List<Sample> edge = limits.edge(i);
                    return edge.stream().noneMatch(Sample::shaken)
                            && edge.stream().anyMatch(at -> at.ends() && at.leaves() && !at.guarded());
                })
                .mapToObj(i -> problem.states().get(i).name() + " >= 0")
                .toList();
    }

    /** The problem with max(x, 0) for x, in the dynamics and the cost, wherever a constraint guards such an edge. Nothing changes within the constraints. */
    static Problem held(Problem problem) {
        if (!problem.hasNoise() || !problem.hasConstraints()) {
            return problem;
        }
        DomainLimits limits = new DomainLimits(problem);
        Expr point = problem.point();
        double[] guarded = Vectors.of(problem.pointSize(), i -> i < problem.dimension() && limits.isHeld(i) ? 1 : 0);
        if (Arrays.stream(guarded).sum() == 0) {
            return problem;
        }
        Map<Expr, Expr> change = Map.of(point, Expr.constant(guarded).ifPositive(point.max(Expr.ZERO), point));
        Problem.Formulas own = problem.formulas();
        return problem.with(
                own.withRates(rate -> Graphs.substitute(rate, change)).withCost(Graphs.substitute(own.cost(), change)));
    }

    private boolean isHeld(int i) {
        List<Sample> edge = edge(i);
        return edge.stream().anyMatch(Sample::ends) && edge.stream().allMatch(at -> at.guarded() && !at.shaken());
    }

    /** Samples of the plane on which a state is 0. There are none unless its range is positive. */
    private List<Sample> edge(int i) {
        if (problem.states().get(i).low() < 0 || problem.states().get(i).periodic()) {
            return List.of();
        }
        SplittableRandom random = new SplittableRandom(Seeds.BOUNDARIES);
        double step = BESIDE * units.state()[i];
        return Stream.of(problem.drawPoints(SAMPLES, Seeds.BOUNDARIES))
                .map(point -> {
                    double[] control = units.drawControl(problem, random);
                    boolean shaken = Math.abs(formulas.call(point, control)[1][i]) > 0;
                    double[] inside = formulas.call(Vectors.moved(point, i, step - point[i]), control)[0].clone();
                    double[][] outside = formulas.call(Vectors.moved(point, i, -step - point[i]), control);
                    return new Sample(
                            Vectors.isFinite(inside) && !Vectors.isFinite(outside[0]),
                            inside[i] < -Math.cbrt(BESIDE) * units.rate()[i],
                            !(outside[2][0] < 0),
                            shaken);
                })
                .toList();
    }
}
