package pilambda.internal.survey;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.InputException;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

/**
 * Typical sizes, measured from the problem itself, which make every later threshold independent of the user's units.
 *
 * <p>A <em>half-range</em> is half the width of a state's range: for x in [−2, 6] it is 4, so an offset of 1 is 0.25
 * half-ranges. A <em>typical start</em> is a random row of the {@code starts}, or without such a list a uniform draw
 * from the ranges. A <em>typical</em> cost, speed or offset has the magnitude seen at those starts. A quantity is
 * <em>scaled</em> if it has been divided by its size here. A control is <em>open</em> if it lacks a bound.
 *
 * @param state the half-range of each state
 * @param control the <em>size</em> of each control: half the width of its bounds, or if it is open or they are very
 *     wide, how far it must move to cost as much as a typical state
 * @param rest the <em>resting control</em>, at which the formulas are defined: as a rule the middle of the bounds, or
 *     where the control costs least
 * @param rate the typical speed of each state
 * @param cost the <em>typical cost</em>: how much the running cost varies over typical starts
 * @param leastCost the least running cost among the samples
 */
public record Units(double[] state, double[] control, double[] rest, double[] rate, double cost, double leastCost) {
    private static final int SAMPLES = 64;

    /** Points from which an open control's effect on the state is measured. */
    private static final int FEW_SAMPLES = 5;

    /**
     * A state's typical speed is this quantile of its sampled speeds. Being above the median, it leans toward fast
     * motion.
     */
    private static final double TYPICAL_RATE = 0.6;

    /**
     * The {@link #crossingTime} is this quantile of the states' own crossing times. Being below the median, it leans
     * toward the faster states.
     */
    private static final double TYPICAL_TIME = 0.45;

    /** The share of samples at each end that is left out of a spread. */
    private static final double OUTLYING = 0.1;

    /** Offsets at which to look for a control that the formulas are defined for. */
    private static final double[] SHIFTS = {0, 1, -1, 1e-3, 1e3, -1e3, 1e6, -1e6, 1e9, -1e9};

    /** {@link #constantControls} tries bound + share·(rest − bound) for each of these shares. */
    private static final double[] NEARER = {0.3, 0.1, 0.01, 0.001};

    /**
     * Noise counts as 0 if it moves the state by less than this many half-ranges in the crossing time. A computed
     * steady state is rounded, so the noise there is seldom exactly 0.
     */
    private static final double VANISHING = 1e-9;

    /** Where a control rests, and how far it moves from there. */
    private record Extent(double rest, double size) {}

    public static Units measure(Problem problem, Probe probe) {
        double[][] points = problem.drawPoints(SAMPLES, Seeds.UNITS);
        double[] guess = defined(problem, probe, points);
        double[][] typical = Arrays.stream(points)
                .filter(point -> probe.at(point, guess).isFinite())
                .limit(FEW_SAMPLES)
                .toArray(double[][]::new);
        double[] cheapest = cheapest(problem, probe, typical[0], guess);
        double[] idle = Vectors.of(
                guess.length,
                j -> Double.isNaN(cheapest[j])
                        ? guess[j]
                        : problem.controls().get(j).clip(cheapest[j]));
        double level = problem.hasTarget() ? Math.abs(probe.at(typical[0], idle).cost()) : 0;
        double worth = Math.max(level, stateCost(problem, probe, points, idle));
        List<Extent> extents = IntStream.range(0, guess.length)
                .mapToObj(j -> extent(
                        new ControlScale(problem, probe, idle, j),
                        problem.controls().get(j),
                        typical,
                        guess[j],
                        cheapest[j],
                        worth))
                .toList();
        return sampled(
                problem,
                probe,
                points,
                extents.stream().mapToDouble(Extent::rest).toArray(),
                extents.stream().mapToDouble(Extent::size).toArray());
    }

    /** Each control's cheapest value at the centre of the ranges, or NaN if it has none. */
    private static double[] cheapest(Problem problem, Probe probe, double[] typical, double[] guess) {
        double[] middle = Axis.collect(problem.states(), Axis::middle);
        double[] point = probe.at(middle, guess).isFinite() ? middle : typical;
        return Vectors.of(guess.length, j -> new ControlScale(problem, probe, guess, j).cheapest(point));
    }

    /**
     * The resting value and the size of one control. The size is half the width of the bounds. If the control is open
     * or they are very wide, it is the change that costs as much as a typical state, or failing that the one found by
     * {@link ControlScale#moving}.
     */
    private static Extent extent(
            ControlScale scale, Axis axis, double[][] typical, double guess, double cheapest, double stateCost) {
        boolean free = Double.isNaN(cheapest);
        double from = free ? scale.dearestBound(typical[0]) : axis.clip(cheapest);
        double costing = free ? Double.NaN : scale.costing(typical[0], from, stateCost);
        double size = Double.isNaN(costing) ? scale.moving(typical, from) : costing;
        if (scale.isSetByBounds(scale.isCurved(typical[0]) ? size : Double.NaN)) {
            return new Extent(guess, axis.half());
        }
        if (Double.isNaN(size)) {
            return new Extent(guess, 1);
        }
        return new Extent(free && from != guess ? from + Math.copySign(size, guess - from) : from, size);
    }

    /** How much the running cost varies with the state. */
    private static double stateCost(Problem problem, Probe probe, double[][] points, double[] control) {
        double[] costs = Vectors.of(SAMPLES, k -> probe.at(points[k], control).cost());
        double median = Vectors.median(costs);
        double spread = Vectors.median(Vectors.of(SAMPLES, k -> Math.abs(costs[k] - median)));
        double[] middle = Axis.collect(problem.states(), Axis::middle);
        boolean varies = Arrays.stream(points)
                .anyMatch(point -> Vectors.norm(probe.at(point, control).byState()) > 0);
        return varies || !(problem.hasHorizon() || problem.hasTarget())
                ? Vectors.positiveOr(Math.abs(median - probe.at(middle, control).cost()) + spread, spread)
                : 0;
    }

    private static Units sampled(Problem problem, Probe probe, double[][] points, double[] rest, double[] control) {
        SplittableRandom random = new SplittableRandom(Seeds.UNIT_CONTROLS);
        List<Probe.Sample> samples = Arrays.stream(points)
                .map(point -> probe.at(point, drawControl(problem, rest, control, random)))
                .toList();
        double[] state = Axis.collect(problem.states(), Axis::half);
        double[] rate = Vectors.of(
                state.length,
                i -> Vectors.quantile(
                        Vectors.of(SAMPLES, k -> Math.abs(samples.get(k).rate()[i])), TYPICAL_RATE));
        double pace = Vectors.positiveOr(
                Vectors.mean(Vectors.of(state.length, i -> rate[i] / state[i])),
                Vectors.positiveOr(problem.discount() + 1 / problem.horizon(), 1));
        double[] driven = Vectors.of(SAMPLES, k -> samples.get(k).cost());
        double ending =
                spread(Vectors.of(SAMPLES, k -> probe.terminal(points[k]).cost()));
        double terminal = problem.hasHorizon() ? ending / problem.horizon() : ending * pace;
        // With a target, even a constant running cost sets a scale, since the time for which it is paid varies.
        double level = problem.hasTarget() ? Math.abs(Vectors.median(driven)) : 0;
        double cost = DoubleStream.of(
                        Math.max(level, stateCost(problem, probe, points, rest)), spread(driven), terminal)
                .filter(size -> size > 0)
                .findFirst()
                .orElse(1);
        return new Units(
                state,
                control,
                rest,
                Vectors.of(state.length, i -> Vectors.positiveOr(rate[i], pace * state[i])),
                cost,
                Vectors.quantile(
                        Vectors.join(
                                Vectors.of(
                                        SAMPLES, k -> probe.at(points[k], rest).cost()),
                                driven),
                        0));
    }

    private static double spread(double[] values) {
        return Vectors.quantile(values, 1 - OUTLYING) - Vectors.quantile(values, OUTLYING);
    }

    private static double[] defined(Problem problem, Probe probe, double[][] points) {
        for (double shift : SHIFTS) {
            double[] control = Axis.collect(
                    problem.controls(),
                    axis -> axis.isBounded()
                            ? axis.middle() + axis.half() * Math.tanh(shift) / 2
                            : axis.clip(axis.middle() + shift));
            if (Arrays.stream(points).anyMatch(point -> probe.at(point, control).isFinite())) {
                return control;
            }
        }
        throw new InputException("the dynamics or the " + problem.objective()
                + " are not finite anywhere in the ranges; look for a logarithm, a root or a division");
    }

    private static double[] drawControl(Problem problem, double[] rest, double[] size, SplittableRandom random) {
        return Vectors.of(
                rest.length, j -> problem.controls().get(j).clip(rest[j] + size[j] * random.nextDouble(-1, 1)));
    }

    public double[] drawControl(Problem problem, SplittableRandom random) {
        return drawControl(problem, rest, control, random);
    }

    /** Constant controls to try when nothing better is known: the resting one, and then ever nearer to each bound. */
    public List<double[]> constantControls(Problem problem) {
        List<double[]> controls = new ArrayList<>(List.of(rest));
        for (double share : NEARER) {
            for (ToDoubleFunction<Axis> side : List.<ToDoubleFunction<Axis>>of(Axis::low, Axis::high)) {
                double[] bounds = Axis.collect(problem.controls(), side);
                double[] control = Vectors.of(
                        rest.length,
                        j -> Double.isFinite(bounds[j]) ? bounds[j] + share * (rest[j] - bounds[j]) : rest[j]);
                if (!Arrays.equals(control, rest)) {
                    controls.add(control);
                }
            }
        }
        return controls;
    }

    /** The time that a typical state takes to cross half its range. */
    public double crossingTime() {
        return Vectors.quantile(Vectors.of(state.length, i -> state[i] / rate[i]), TYPICAL_TIME);
    }

    /** Whether the noise is 0 at a point and a control, to within {@link #VANISHING}. */
    public boolean noiseVanishes(Problem problem, double[] point, double[] control) {
        Expr shock = Graphs.substitute(
                problem.noise().at(problem.noise().mixture()),
                Map.of(problem.point(), Expr.constant(point), problem.control(), Expr.constant(control)));
        return shock.divide(Expr.constant(state)).abs().largest().at(0) * Math.sqrt(crossingTime()) < VANISHING;
    }
}
