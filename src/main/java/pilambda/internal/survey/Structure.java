package pilambda.internal.survey;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

/**
 * How the Hamiltonian depends on the control, which decides how it is minimised.
 *
 * @param degree the degree of H as a polynomial in the control: 1, 2 or {@link Graphs#NONLINEAR}
 * @param coupled whether the slope for one control depends on another
 * @param convex whether H is convex in the control for every λ
 * @param flat the controls in which H has no curvature, or is linear in one function of each, so that the optimal one
 *     jumps
 */
public record Structure(int degree, boolean coupled, boolean convex, boolean[] flat) {
    private static final int SAMPLES = 12;

    /** The step over which a change of slope shows curvature, as a share of the control's size. */
    private static final double STEP = 1e-2;

    /** {@link #rises} first evaluates H this many control sizes out, where its fastest-growing term should dominate. */
    private static final double FAR = 1e3;

    /** It compares that with H this many control sizes out. */
    private static final double FARTHER = 1e6;

    /** A relative change in a slope below this is rounding. */
    private static final double ROUNDING = 1e-9;

    /** Slopes that keep their ratio to within this are proportional, even if they come from differences. */
    private static final double PROPORTIONAL = 1e-6;

    public boolean jumps() {
        return IntStream.range(0, flat.length).anyMatch(j -> flat[j]);
    }

    /** Reads the degree from the formulas and the rest from samples. Refuses a Hamiltonian with no minimum. */
    public static Structure of(Problem problem, Probe probe, Units units) {
        int dynamicsDegree = Graphs.degree(problem.formulas().dynamics(), problem.control());
        int degree = Math.max(
                1, Math.max(dynamicsDegree, Graphs.degree(problem.formulas().cost(), problem.control())));
        int p = problem.controls().size();
        SplittableRandom random = new SplittableRandom(Seeds.STRUCTURE);
        boolean coupled = false;
        boolean convex = dynamicsDegree <= 1;
        boolean[] flat = new boolean[p];
        Arrays.fill(flat, true);
        boolean[] limited = new boolean[p];
        for (int k = 0; k < SAMPLES; k++) {
            double share = (double) k / SAMPLES;
            double[] point = problem.layout()
                    .atShareOfTime(k % 2 == 0 ? problem.drawStart(random) : problem.drawUniform(random), () -> share);
            double[] control = units.drawControl(problem, random);
            double[] costate = drawCostate(units, random);
            Function<double[], Probe.Sample> at = u -> probe.at(point, u, costate, 1);
            double[] slope = at.apply(control).byControl();
            for (int j = 0; j < p; j++) {
                Axis axis = problem.controls().get(j);
                double step = (control[j] > units.rest()[j] ? -STEP : STEP) * units.control()[j];
                double[] next = at.apply(Vectors.moved(control, j, step)).byControl();
                for (int i = 0; i < p; i++) {
                    double change = (next[i] - slope[i]) * Math.signum(step);
                    boolean changed =
                            Math.abs(change) > ROUNDING * (Math.abs(slope[i]) + units.cost() / units.control()[i]);
                    coupled |= changed && i != j;
                    flat[j] &= !(changed && i == j && Math.abs(control[j] - units.rest()[j]) > Math.abs(step));
                    convex &= !(changed && i == j && change < 0);
                }
                limited[j] |= (Double.isFinite(axis.low()) || rises(at, costate, control, j, -units.control()[j]))
                        && (Double.isFinite(axis.high()) || rises(at, costate, control, j, units.control()[j]));
            }
        }
        for (int j = 0; j < p && dynamicsDegree > 1; j++) {
            flat[j] |= problem.controls().get(j).isBounded() && hasOneChannel(problem, probe, units, j);
        }
        Structure structure =
                new Structure(degree, coupled, convex && (!coupled || isMonotone(problem, probe, units)), flat);
        structure.requireMinimum(problem, limited);
        return structure;
    }

    /**
     * Whether a control acts through one function of itself, as a furnace does through its temperature to the fourth power.
     * Then the slopes of H at any two costates keep their ratio as the control moves.
     */
    private static boolean hasOneChannel(Problem problem, Probe probe, Units units, int j) {
        SplittableRandom random = new SplittableRandom(Seeds.STRUCTURE);
        return Arrays.stream(problem.drawPoints(SAMPLES, Seeds.STRUCTURE)).noneMatch(point -> {
            double[] here = units.drawControl(problem, random);
            double[] there = Vectors.moved(here, j, units.drawControl(problem, random)[j] - here[j]);
            double[] a = drawCostate(units, random);
            double[] b = drawCostate(units, random);
            double first = probe.at(point, here, a, 1).byControl()[j]
                    * probe.at(point, there, b, 1).byControl()[j];
            double second = probe.at(point, there, a, 1).byControl()[j]
                    * probe.at(point, here, b, 1).byControl()[j];
            return Math.abs(first - second) > PROPORTIONAL * Math.abs(first);
        });
    }

    /**
     * Whether the running cost is linear in some control that lacks a bound, or ignores it. Only control-dependent
     * noise can then keep that control finite.
     */
    public static boolean needsNoise(Problem problem, Units units) {
        Probe probe = new Probe(problem);
        double[] point = problem.drawPoints(1, Seeds.STRUCTURE)[0];
        return IntStream.range(0, units.rest().length).anyMatch(j -> {
            Axis axis = problem.controls().get(j);
            return !axis.isBounded()
                    && probe.at(point, units.rest()).byControl()[j]
                            == probe.at(
                                            point,
                                            Vectors.moved(
                                                    units.rest(),
                                                    j,
                                                    (Double.isFinite(axis.high()) ? -STEP : STEP) * units.control()[j]))
                                    .byControl()[j];
        });
    }

    private static double[] drawCostate(Units units, SplittableRandom random) {
        return Vectors.of(units.rate().length, i -> random.nextDouble(-1, 1) * units.cost() / units.rate()[i]);
    }

    /** Whether H ends up rising, or stops being defined, far out in one direction. */
    public static boolean rises(
            Function<double[], Probe.Sample> at, double[] costate, double[] control, int j, double step) {
        Probe.Sample near = at.apply(Vectors.moved(control, j, FAR * step));
        Probe.Sample far = at.apply(Vectors.moved(control, j, FARTHER * step));
        double outer = far.cost() + Vectors.dot(far.rate(), costate);
        return !(outer < Double.POSITIVE_INFINITY && outer <= near.cost() + Vectors.dot(near.rate(), costate));
    }

    /** Whether the cost's slope is monotone between random pairs of controls. */
    private static boolean isMonotone(Problem problem, Probe probe, Units units) {
        SplittableRandom random = new SplittableRandom(Seeds.CONVEXITY);
        return IntStream.range(0, 20 * SAMPLES).noneMatch(unused -> {
            double[] point = problem.drawStart(random);
            double[] a = units.drawControl(problem, random);
            double[] b = units.drawControl(problem, random);
            double[] step = Vectors.of(a.length, j -> b[j] - a[j]);
            return Vectors.dot(probe.at(point, b).byControl(), step)
                    < Vectors.dot(probe.at(point, a).byControl(), step) - ROUNDING * units.cost();
        });
    }

    private void requireMinimum(Problem problem, boolean[] limited) {
        String extreme = "the " + problem.objective() + " has no " + (problem.sign() < 0 ? "maximum" : "minimum")
                + " over the control";
        for (int j = 0; j < flat.length; j++) {
            Axis axis = problem.controls().get(j);
            if (!axis.isBounded() && (!limited[j] || flat[j])) {
                throw new InputException(extreme + " " + Words.quote(axis.name())
                        + ", and so no optimum; give it both bounds, or a penalty such as " + axis.name() + "^2");
            }
        }
        if (coupled
                && degree == 2
                && !convex
                && Graphs.degree(problem.formulas().dynamics(), problem.control()) <= 1
                && problem.controls().stream().noneMatch(Axis::isBounded)) {
            throw new InputException(
                    extreme + "s: their cross terms outweigh their squares, so there is no optimum; give them bounds");
        }
        if (coupled && flat.length > Limits.COUPLED_CONTROLS && !isConstantGain(problem)) {
            throw new InputException("more than the limit of " + Limits.COUPLED_CONTROLS
                    + " controls are coupled, and have bounds or a cost that is not a fixed quadratic");
        }
    }

    /** Whether the minimiser solves a linear system, because H is a convex quadratic and no control has a bound. */
    public boolean isLinearSolve(Problem problem) {
        return degree == 2
                && convex
                && problem.controls().stream()
                        .allMatch(axis -> Double.isInfinite(axis.low()) && Double.isInfinite(axis.high()));
    }

    /** Whether the minimiser solves a linear system whose matrix ∇ᵤ²H is the same at every point. */
    public boolean isConstantGain(Problem problem) {
        Expr slope = Derivative.gradient(problem.formulas().cost(), problem.control());
        return isLinearSolve(problem)
                && !problem.noise().dependsOnControl()
                && !Graphs.depends(
                        Derivative.pullBack(slope, Expr.input(flat.length), problem.control()), problem.point());
    }

    /** Whether the minimiser is a formula with derivatives, and not the result of a search or a switch. */
    public boolean isClosedForm(Problem problem) {
        return degree == 2 && !jumps() && (!coupled || isLinearSolve(problem));
    }

    /** The control law in words. */
    public String describe(Problem problem) {
        if (degree == 1) {
            return "bang-bang (the Hamiltonian is linear in the control)";
        }
        if (degree == 2 && !coupled) {
            boolean clipped = problem.controls().stream()
                    .anyMatch(axis -> Double.isFinite(axis.low()) || Double.isFinite(axis.high()));
            return "closed form" + (clipped ? ", clipped to the bounds" : "") + (jumps() ? ", partly bang-bang" : "")
                    + " (quadratic in each control)";
        }
        if (degree == 2 && convex) {
            return isLinearSolve(problem)
                    ? "closed form (quadratic, with coupled controls)"
                    : "box QP (quadratic, with coupled and bounded controls)";
        }
        return "numerical search (" + (convex ? "" : "grid, then ") + (coupled ? "projected Newton)" : "bisection)");
    }
}
