package pilambda.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.evaluation.Simulation;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;

/** States, inputs and controls against time. A few get a panel each, and many share one. */
public final class TrajectoryPlots {
    private static final int MOST_PANELS = 9;
    private static final int MOST_CURVES = 100;

    private TrajectoryPlots() {}

    /** Whether each state and control gets its own panel, so that several runs can be shown together. */
    static boolean isRoomy(Problem problem) {
        return problem.layout().variables().size() + problem.controls().size() <= MOST_PANELS;
    }

    /**
     * Draws the runs.
     *
     * @param regulated the same starts under LQR, or none
     */
    public static byte[] png(Plant plant, List<Simulation> runs, List<Simulation> regulated) {
        Problem problem = plant.problem();
        ConstraintCurves constraints = new ConstraintCurves(plant);
        List<Axis> axes = Stream.concat(problem.layout().variables().stream(), problem.controls().stream())
                .toList();
        List<LinePlot> panels = new ArrayList<>();
        if (isRoomy(problem)) {
            for (int k = 0; k < axes.size(); k++) {
                panels.add(single(axes.get(k), k + 1, runs, regulated).limits(constraints.limits(k + 1)));
            }
        } else {
            int known = problem.layout().variables().size();
            for (int[] range : new int[][] {{0, problem.dimension()}, {known, axes.size()}}) {
                panels.add(bundle("controller", axes, range, runs.get(0)));
                regulated.stream().limit(1).forEach(run -> panels.add(bundle("LQR", axes, range, run)));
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
        panels.add(single(new Axis(problem.objective() + " so far", 0, 1, false), axes.size() + 1, runs, regulated));
        return Pictures.png(panels, 2);
    }

    private static LinePlot single(Axis axis, int column, List<Simulation> runs, List<Simulation> regulated) {
        LinePlot plot = new LinePlot("", "t", axis.name(), false);
        for (int k = 0; k < runs.size(); k++) {
            double[] own = unwrapped(axis, runs.get(k).column(column));
            plot.add(
                    k == 0 && !regulated.isEmpty() ? "controller" : "",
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
