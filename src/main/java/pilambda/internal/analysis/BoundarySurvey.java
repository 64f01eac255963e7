package pilambda.internal.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.Complex_F64;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Program;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.law.LieDerivatives;
import pilambda.internal.law.Minimiser;
import pilambda.internal.numerics.LeastSquares;
import pilambda.internal.numerics.Residuals;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Conditions;
import pilambda.internal.problem.Noise;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.riccati.Riccati;
import pilambda.internal.survey.AdmissibleSet;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.survey.Survey;
import pilambda.internal.survey.Units;

/** Measures a problem's {@link Boundaries}, and refuses conditions that nothing can meet. */
final class BoundarySurvey {
    private static final int SAMPLES = 64;

    /** The steps that move a point to a given distance from a constraint. For a linear one, two or three are enough. */
    private static final int STEPS = 20;

    /**
     * A barrier's rate α is this number divided by the {@link Units#crossingTime}. A faster barrier adds less cost, but
     * makes the closed loop stiffer, and needs a digital controller to sample faster.
     */
    private static final double FASTEST = 25;

    /**
     * Up to a relative degree of 2 it is at least this over the horizon, since a whole manoeuvre may take less than that time. At a higher degree a
     * faster barrier would only push harder against a trajectory that touches the limit.
     */
    private static final double BEFORE_HORIZON = 200;

    /** The rollout of a backup barrier divides the typical braking time into this many strides. */
    private static final double STRIDES = 1.5;

    /**
     * A stride spans at most this many radians of the plant's fastest mode, so that a Runge-Kutta step can follow it.
     */
    private static final double RADIANS = 0.8;

    /** The plant's fastest mode is the median over linearisations at this many samples. */
    private static final int LINEARISED = 5;

    /** A relative effect of a control below this is rounding. */
    private static final double ROUNDING = 1e-7;

    /**
     * To test whether a constraint is singular, the running cost's slope in the control is taken this near to it, as a
     * share of its scale.
     */
    private static final double CLOSE = 1e-8;

    /** The slope is taken again this far from the constraint, as a share of its scale. */
    private static final double CLEAR = 1e-4;

    /**
     * The constraint is singular if the slope at {@link #CLOSE} exceeds this multiple of both the slope at
     * {@link #CLEAR} and the typical cost.
     */
    private static final double STEEPER = 10;

    private final Problem problem;
    private final Units units;
    private final double[][] points;
    private final double[][] controls;

    BoundarySurvey(Problem problem, Units units) {
        this.problem = problem;
        this.units = units;
        SplittableRandom random = new SplittableRandom(Seeds.BOUNDARIES);
        points = Stream.generate(() -> problem.layout().atShareOfTime(problem.drawUniform(random), random::nextDouble))
                .limit(SAMPLES)
                .toArray(double[][]::new);
        controls = Stream.generate(() -> units.drawControl(problem, random))
                .limit(SAMPLES)
                .toArray(double[][]::new);
    }

    /** @param section the place of the problem's keys */
    Boundaries measure(Node section) {
        List<Boundaries.Limit> limits =
                problem.hasConstraints() ? section.get("constraints").placing(this::limits) : List.of();
        Boundaries boundaries = new Boundaries(
                limits, problem.hasTarget() ? section.get("until").placing(this::targetScales) : new double[0]);
        if (problem.hasTarget() && !problem.manoeuvre().free() && isAlwaysMet(boundaries)) {
            throw section.get("until")
                    .error(
                            "it holds all over the ranges, so every run would end at once; is the comparison the right way round?");
        }
        return boundaries;
    }

    /**
     * Whether {@code until} holds all over the ranges. The samples may all miss a small region where it does not, such
     * as a ball that the run ends on leaving, so such a region is searched for too.
     */
    private boolean isAlwaysMet(Boundaries boundaries) {
        return Arrays.stream(sampled(problem.formulas().until().excess().largest())[0])
                        .allMatch(excess -> excess <= 0)
                && new AdmissibleSet(problem, boundaries)
                        .walk(new SplittableRandom(Seeds.BOUNDARIES))
                        .isEmpty();
    }

    /** For each component of a graph, its values at the samples. */
    private double[][] sampled(Expr graph) {
        Program.Caller caller = new Program(List.of(problem.point(), problem.control()), List.of(graph)).caller();
        double[][] rows = IntStream.range(0, SAMPLES)
                .mapToObj(k -> caller.call(points[k], controls[k])[0])
                .toArray(double[][]::new);
        return IntStream.range(0, graph.size())
                .mapToObj(i -> Vectors.of(SAMPLES, k -> rows[k][i]))
                .toArray(double[][]::new);
    }

    /**
     * The scale of each condition: twice the median absolute deviation of its samples. For a bound on one state, that
     * is the state's half-range.
     */
    private double[] scales(Conditions conditions) {
        double[][] values = sampled(conditions.excess());
        for (int i = 0; i < values.length; i++) {
            if (Double.isNaN(Vectors.median(values[i]))) {
                throw new InputException(
                        Words.quote(conditions.texts().get(i)) + " is not finite anywhere in the ranges");
            }
        }
        return Arrays.stream(values)
                .mapToDouble(one -> {
                    double median = Vectors.median(one);
                    return Vectors.positiveOr(
                            2 * Vectors.median(Vectors.of(SAMPLES, k -> Math.abs(one[k] - median))),
                            Vectors.positiveOr(Math.abs(median), 1));
                })
                .toArray();
    }

    private double[] targetScales() {
        Conditions until = problem.formulas().until();
        double[] scales = scales(until);
        if (!problem.manoeuvre().free()) {
            new Satisfiability(problem, units, until, scales, Satisfiability.FAR)
                    .require(points, controls, "no state meets ");
        }

        return scales;
    }

    private List<Boundaries.Limit> limits() {
        if (problem.controls().size() > Limits.COUPLED_CONTROLS) {
            throw new InputException(
                    "constraints couple the controls, and there are more than the limit of " + Limits.COUPLED_CONTROLS);
        }
        double[] scales = scales(problem.constraints());
        requireBeyondNoise(scales);
        new Satisfiability(problem, units, problem.constraints(), scales, 1)
                .require(points, controls, "nothing in the ranges meets ");
        double time = units.crossingTime();
        Boundaries.Limit[] limits = new Boundaries.Limit[scales.length];
        Expr derivative = problem.constraints().excess();
        double[][] speeds = sampled(LieDerivatives.rate(problem, derivative).abs());
        double longest = RADIANS / fastestMode();
        for (int degree = 0;
                degree <= Boundaries.HIGHEST_DEGREE && Arrays.asList(limits).contains(null);
                degree++) {
            double[][] effects = sampled(LieDerivatives.effects(problem, units, derivative).stream()
                    .map(Expr::abs)
                    .reduce(Expr::plus)
                    .orElseThrow());
            for (int i = 0; i < scales.length; i++) {
                double most = Vectors.quantile(effects[i], 1);
                if (limits[i] == null && most * Math.pow(time, degree) > ROUNDING * scales[i]) {
                    double authority = Vectors.positiveOr(Vectors.median(effects[i]), most);
                    double braking = Vectors.positiveOr(
                            Math.pow(Vectors.median(speeds[i]) / authority, 1.0 / Math.max(degree - 1, 1)), time);
                    limits[i] = new Boundaries.Limit(
                            scales[i],
                            degree,
                            Math.min(
                                    Math.max(FASTEST / time, degree > 2 ? 0 : BEFORE_HORIZON / problem.length()),
                                    Boundaries.SAMPLED / problem.manoeuvre().period()),
                            Math.min(longest, braking / STRIDES),
                            false);
                }
            }
            derivative = LieDerivatives.rate(problem, LieDerivatives.atRest(problem, units, derivative));
        }
        return IntStream.range(0, scales.length)
                .mapToObj(i -> limits[i] == null
                        ? new Boundaries.Limit(scales[i], Boundaries.UNREACHED, 1 / time, 1, false)
                        : limits[i])
                .toList();
    }

    /** No control can keep a limit on something that noise moves. A limit that holds a control is met by that control at once. */
    private void requireBeyondNoise(double[] scales) {
        Expr excess = problem.constraints().excess();
        int[] degrees = Graphs.degrees(excess, problem.control());
        Noise noise = problem.noise();
        for (int j = 0; j < noise.names().size(); j++) {
            Expr shock = Graphs.substitute(
                    problem.dynamics().shock(),
                    Map.of(noise.white(), Expr.constant(Vectors.moved(new double[noise.size()], j, 1))));
            double[][] moves = sampled(
                    Derivative.pushForward(excess, shock, problem.point()).abs());
            String moved = problem.constraints()
                    .quoted(i -> degrees[i] == 0
                            && Vectors.quantile(moves[i], 1) * Math.sqrt(units.crossingTime()) > ROUNDING * scales[i]);
            if (!moved.isEmpty()) {
                throw new InputException(
                        "the noise " + Words.quote(noise.names().get(j)) + " acts on what is limited by " + moved
                                + ", so it can push the state over that limit; put the limit into the cost, or end the run there with 'until'. A positive state whose noise vanishes at 0, such as wealth, needs none");
            }
        }
    }

    private double fastestMode() {
        Probe probe = new Probe(problem);
        return Vectors.positiveOr(
                Vectors.median(Vectors.of(
                        LINEARISED,
                        k ->
                                Riccati.eigenvalues(probe.jacobian(points[k], controls[k])
                                                .cols(0, problem.dimension()))
                                        .stream()
                                        .mapToDouble(Complex_F64::getMagnitude)
                                        .max()
                                        .orElse(0))),
                0);
    }

    /** The same boundaries, with the singular ones marked. */
    Boundaries withSingularities(Survey survey) {
        Boundaries boundaries = survey.boundaries();
        if (boundaries.limits().stream().noneMatch(limit -> limit.relativeDegree() == 1)) {
            return boundaries;
        }
        Expr nearest = Minimiser.nearest(
                        survey.withBarriersUpTo(1),
                        Expr.constant(units.rest())
                                .plus(Expr.constant(units.control()).times(CLEAR)))
                .control();
        Expr steepness = problem.under(
                nearest,
                Derivative.gradient(problem.formulas().cost(), problem.control())
                        .times(Expr.constant(units.control()))
                        .abs()
                        .sum());
        Program.Caller slope = new Program(List.of(problem.point()), List.of(steepness)).caller();
        Expr breaches = boundaries.stateBreaches(problem);
        List<Boundaries.Limit> limits = new ArrayList<>(boundaries.limits());
        for (int i = 0; i < limits.size(); i++) {
            Boundaries.Limit limit = limits.get(i);
            if (limit.relativeDegree() == 1) {
                DoubleFunction<double[]> inside = approach(breaches.component(i));
                double close = slope.call(inside.apply(CLOSE))[0][0];
                boolean singular = close > STEEPER * Math.max(units.cost(), slope.call(inside.apply(CLEAR))[0][0]);
                limits.set(
                        i,
                        new Boundaries.Limit(
                                limit.scale(), limit.relativeDegree(), limit.rate(), limit.stride(), singular));
            }
        }
        return new Boundaries(limits, boundaries.targetScales());
    }

    /**
     * A function from a depth to a point near the first sample that lies inside a constraint by that share of its
     * scale.
     */
    private DoubleFunction<double[]> approach(Expr breach) {
        double[] start = points[0];
        double[] half = Arrays.copyOf(units.state(), start.length);
        Expr move = Expr.input(start.length);
        Expr depth = Expr.input(1);
        Expr point = move.times(Expr.constant(half)).plus(Expr.constant(start));
        Function<double[], Residuals> miss = Residuals.of(
                Graphs.substitute(breach, Map.of(problem.point(), point)).plus(depth), move, depth);
        return share -> {
            double[] found = LeastSquares.unbounded(start.length, 0, STEPS)
                    .solve(miss.apply(new double[] {share}), new double[start.length])
                    .unknowns();
            return Vectors.of(start.length, i -> start[i] + half[i] * found[i]);
        };
    }
}
