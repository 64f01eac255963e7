package pilambda.internal.trajopt;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Dynamics;
import pilambda.internal.problem.Problem;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.survey.Units;

/**
 * Decides whether any control can keep the constraints from a start. It owes nothing to a trained law: it searches over
 * controls that are constant on each of many short steps, for longer and longer times. A start counts as feasible only if
 * such a control is found, so one at the very edge may be missed.
 */
public final class Feasibility {
    /** Runge-Kutta steps to the time scale, and the most radians of the fastest mode in one, for accuracy and stability. */
    private static final int STEPS_PER_TIME = 16;

    private static final double RADIANS = 0.5;

    /** The first and the last time searched, in time scales. What can be kept that long can nearly always be kept for good. */
    private static final double SHORTEST = 1;

    private static final double LONGEST = 8;
    private static final int MOST_STEPS = 1000;

    /** The search aims this many tolerances inside, and succeeds at half that, which covers peaks between its steps. */
    private static final double AIM = 2 * Boundaries.TOLERANCE;

    private static final int ITERATIONS = 400;

    /** A breach below this is the integrator's error, so the law itself has shown the start to be feasible. */
    private static final double SURELY_KEPT = 1e-6;

    private final AnalysedProblem analysed;
    private final double step;
    private final Program forward;
    private final Program backward;

    public Feasibility(AnalysedProblem analysed) {
        this.analysed = analysed;
        Problem problem = analysed.problem();
        Units units = analysed.units();
        step = Math.min(
                Math.min(analysed.times().time(), units.crossingTime()) / STEPS_PER_TIME,
                RADIANS / analysed.times().fastest());
        Expr point = problem.point();
        Expr scaled = Expr.input(units.rest().length);
        Expr control = scaled.times(Expr.constant(units.control())).plus(Expr.constant(units.rest()));
        Expr next = Dynamics.rungeKutta(
                at -> Graphs.substitute(problem.dynamics().flow(), Map.of(point, at, problem.control(), control)),
                point,
                Expr.constant(step));
        Boundaries boundaries = analysed.survey().boundaries();
        Expr loss = Graphs.substitute(boundaries.breaches(problem), Map.of(point, next, problem.control(), control))
                .plus(AIM)
                .max(Expr.ZERO)
                .square()
                .sum();
        Expr gap = boundaries.targetDistance(problem);
        Expr adjoint = Expr.input(point.size());
        Expr total = loss.plus(next.dot(adjoint));
        forward = new Program(
                List.of(point, scaled),
                List.of(
                        next,
                        loss,
                        Graphs.substitute(gap, Map.of(point, next)),
                        boundaries.stateBreaches(problem).largest()));
        backward = new Program(
                List.of(point, scaled, adjoint),
                List.of(Derivative.gradient(total, point), Derivative.gradient(total, scaled)));
    }

    /** For each start, whether it is feasible. Those that a test accepts are known to be, and need no search. */
    public static boolean[] of(AnalysedProblem analysed, double[][] starts, IntPredicate known, Workers workers) {
        boolean[] feasible = new boolean[starts.length];
        IntStream.range(0, starts.length)
                .forEach(k -> feasible[k] = !analysed.problem().hasConstraints() || known.test(k));
        int[] open = IntStream.range(0, starts.length).filter(k -> !feasible[k]).toArray();
        if (open.length > 0) {
            Feasibility search = new Feasibility(analysed);
            workers.forEach(open.length, () -> {
                Shooting shooting = search.new Shooting();
                return k -> {
                    workers.checkCancelled();
                    feasible[open[k]] = shooting.succeeds(starts[open[k]]);
                };
            });
        }
        return feasible;
    }

    /** The outcomes of the starts from which some control keeps the constraints. */
    public static List<Outcome> among(AnalysedProblem analysed, List<Outcome> outcomes, Workers workers) {
        boolean[] feasible = of(
                analysed,
                Outcome.starts(outcomes),
                k -> outcomes.get(k).diagnostics().violation().breach() <= SURELY_KEPT
                        && !outcomes.get(k).isLost(),
                workers);
        return IntStream.range(0, feasible.length)
                .filter(k -> feasible[k])
                .mapToObj(outcomes::get)
                .toList();
    }

    /** One thread's searches. */
    private final class Shooting {
        private final Program.Caller ahead = forward.caller();
        private final Program.Caller back = backward.caller();
        private final int p = analysed.units().rest().length;

        boolean succeeds(double[] start) {
            if (ahead.call(start, new double[p])[3][0] > 0) {
                return false;
            }
            double time = analysed.times().time();
            int most = (int) Math.max(
                    1,
                    Math.min(
                            MOST_STEPS,
                            Math.min(LONGEST * time, analysed.termination().timeLeft(start)) / step));
            double[] controls = new double[0];
            for (int steps = (int) Math.ceil(SHORTEST * STEPS_PER_TIME); controls.length < most * p; steps *= 2) {
                double[] guess = Arrays.copyOf(controls, Math.min(steps, most) * p);
                ProjectedGradient.Result found = ProjectedGradient.minimise(
                        (all, gradient) -> loss(start, all, gradient),
                        guess,
                        bounds(guess.length, Axis::low),
                        bounds(guess.length, Axis::high),
                        AIM * AIM / 4,
                        ITERATIONS);
                if (!(found.value() <= AIM * AIM / 4)) {
                    return false;
                }
                controls = found.x();
            }
            return true;
        }

        private double[] bounds(int count, ToDoubleFunction<Axis> side) {
            Units units = analysed.units();
            return Vectors.of(
                    count,
                    k -> (side.applyAsDouble(analysed.problem().controls().get(k % p)) - units.rest()[k % p])
                            / units.control()[k % p]);
        }

        private double loss(double[] start, double[] controls, double[] gradient) {
            IntFunction<double[]> control = k -> Arrays.copyOfRange(controls, k * p, (k + 1) * p);
            List<double[]> points = new ArrayList<>(List.of(start));
            double total = 0;
            for (double gap = 1; gap > 0 && points.size() <= controls.length / p; ) {
                double[][] results = ahead.call(points.get(points.size() - 1), control.apply(points.size() - 1));
                points.add(results[0]);
                total += results[1][0];
                gap = results[2][0];
            }
            Arrays.fill(gradient, 0);
            double[] adjoint = new double[start.length];
            for (int k = points.size() - 2; k >= 0; k--) {
                double[][] results = back.call(points.get(k), control.apply(k), adjoint);
                adjoint = results[0];
                System.arraycopy(results[1], 0, gradient, k * p, p);
            }
            return total;
        }
    }
}
