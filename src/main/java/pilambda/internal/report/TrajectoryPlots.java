package pilambda.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.evaluation.Simulation;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Units;

/** States, inputs and controls against time. A few get a panel each, and many share one. */
public final class TrajectoryPlots {
    private static final int MOST_PANELS = 9;
    private static final int MOST_CURVES = 100;

    /** The share of paths that a band holds at each time. */
    private static final double BAND = 0.9;

    private TrajectoryPlots() {}

    /** Whether each state and control gets its own panel, so that several runs can be shown together. */
    static boolean isRoomy(Problem problem) {
        return problem.layout().variables().size() + problem.controls().size() <= MOST_PANELS;
    }

    /**
     * What is drawn.
     *
     * @param regulated the same starts under LQR, or none
     * @param optimal the optimal trajectories from the same starts, or none
     * @param ensemble more draws of the noise from the first start, which give a band
     */
    public record Runs(
            List<Simulation> own, List<Simulation> regulated, List<Simulation> optimal, List<Simulation> ensemble) {
        public static Runs of(Simulation run, List<Simulation> ensemble) {
            return new Runs(List.of(run), List.of(), List.of(), ensemble);
        }
    }

    /** Draws the runs. */
    public static Pictures.Sheet sheet(Problem problem, Units units, Runs all) {
        List<Simulation> runs = all.own();
        ConstraintCurves constraints = new ConstraintCurves(problem, units);
        List<Axis> axes = Stream.concat(problem.layout().variables().stream(), problem.controls().stream())
                .toList();
        List<LinePlot> panels = new ArrayList<>();
        if (isRoomy(problem)) {
            for (int k = 0; k < axes.size(); k++) {
                panels.add(single(axes.get(k), k + 1, all).limits(constraints.limits(k + 1)));
            }
        } else {
            int known = problem.layout().variables().size();
            for (int[] range : new int[][] {{0, problem.dimension()}, {known, axes.size()}}) {
                panels.add(bundle("controller", axes, range, runs.get(0)));
                all.regulated().stream().limit(1).forEach(run -> panels.add(bundle("LQR", axes, range, run)));
                all.optimal().stream().limit(1).forEach(run -> panels.add(bundle("optimum", axes, range, run)));
            }
            if (problem.layout().hasInputs()) {
                panels.add(bundle("inputs", axes, new int[] {problem.dimension(), known}, runs.get(0)));
            }
        }
        if (problem.hasConstraints()) {
            LinePlot excess = new LinePlot("", "t", "largest excess of a constraint", false);
            IntStream.range(0, runs.size())
                    .forEach(k ->
                            excess.add("", k, false, runs.get(k).column(0), constraints.largestExcess(runs.get(k))));
            panels.add(excess.limits(List.of(0.0)));
        }
        panels.add(single(
                new Axis(
                        problem.objective() + " so far"
                                + (problem.formulas().terminal().is(0) ? "" : ", terminal term last"),
                        0,
                        1,
                        false),
                axes.size() + 1,
                all));
        return Pictures.sheet(panels, 2);
    }

    private static LinePlot single(Axis axis, int column, Runs all) {
        List<Simulation> runs = all.own();
        List<Simulation> regulated = all.regulated();
        LinePlot plot = new LinePlot("", "t", axis.name(), false);
        if (!all.ensemble().isEmpty()) {
            band(plot, axis, column, all.ensemble());
        }
        for (int k = 0; k < all.optimal().size(); k++) {
            Simulation best = all.optimal().get(k);
            plot.add(
                    k == 0 ? "optimum" : "",
                    k,
                    LinePlot.Line.BROAD,
                    best.column(0),
                    unwrapped(axis, best.column(column)));
        }
        for (int k = 0; k < runs.size(); k++) {
            double[] own = unwrapped(axis, runs.get(k).column(column));
            plot.add(
                    k == 0 && !(regulated.isEmpty() && all.optimal().isEmpty()) ? "controller" : "",
                    k,
                    false,
                    runs.get(k).column(0),
                    own);
            if (k < regulated.size()) {
                // A regulator that runs away must not squash the controller's curve into a line.
                double room = 5 * (Vectors.quantile(own, 1) - Vectors.quantile(own, 0))
                        + (axis.isBounded() ? 2 * axis.half() : 0);
                double[] other = Arrays.stream(unwrapped(axis, regulated.get(k).column(column)))
                        .map(value -> own.length > 0 && Math.abs(value - own[0]) > room ? Double.NaN : value)
                        .toArray();
                plot.add(k == 0 ? "LQR" : "", k, true, regulated.get(k).column(0), other);
            }
        }
        return plot;
    }

    /** A path that has ended keeps its last value. */
    private static void band(LinePlot plot, Axis axis, int column, List<Simulation> ensemble) {
        List<Simulation> drawn =
                ensemble.stream().filter(run -> !run.rows().isEmpty()).toList();
        double[] times = drawn.stream()
                .map(run -> run.column(0))
                .max(Comparator.comparingDouble(one -> one[one.length - 1]))
                .orElse(new double[0]);
        List<double[]> resampled = drawn.stream()
                .map(run -> {
                    double[] own = run.column(0);
                    double[] values = unwrapped(axis, run.column(column));
                    double pace = (own.length - 1) / Vectors.positiveOr(own[own.length - 1] - own[0], 1);
                    return Vectors.of(
                            times.length,
                            k -> values[(int) Math.min(values.length - 1, Math.round((times[k] - own[0]) * pace))]);
                })
                .toList();
        DoubleFunction<double[]> edge = share -> Vectors.of(
                times.length,
                k -> Vectors.quantile(
                        resampled.stream().mapToDouble(values -> values[k]).toArray(), share));
        plot.band(
                Words.percent(BAND) + " of " + drawn.size() + " paths",
                times,
                edge.apply((1 - BAND) / 2),
                edge.apply((1 + BAND) / 2));
    }

    private static double[] unwrapped(Axis axis, double[] values) {
        for (int k = 1; axis.periodic() && k < values.length; k++) {
            values[k] = values[k - 1] + axis.difference(values[k], values[k - 1]);
        }
        return values;
    }

    private static LinePlot bundle(String title, List<Axis> axes, int[] range, Simulation run) {
        int count = range[1] - range[0];
        LinePlot plot = new LinePlot(
                title,
                "t",
                axes.get(range[0]).name()
                        + (count > 1 ? " to " + axes.get(range[1] - 1).name() : ""),
                false);
        for (int k = range[0]; k < range[1]; k += 1 + (count - 1) / MOST_CURVES) {
            plot.add(count <= 6 ? axes.get(k).name() : "", k, false, run.column(0), run.column(k + 1));
        }
        return plot;
    }
}
