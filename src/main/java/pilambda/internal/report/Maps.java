package pilambda.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;

/** The value and the controls over the first two coordinates, or over the only one. */
record Maps(Policy policy, Workers workers) {
    private static final int SIDE = 72;
    private static final int CONTROLS = 3;

    /** Beyond this many states a point is slow, and a map has half as many cells a side. */
    private static final int QUICK_DIMENSION = 16;

    String caption() {
        Problem problem = policy.problem();
        String place =
                policy.plant().analysis().equilibria().isEmpty() ? "the centre of their ranges." : "the steady state.";
        boolean flat = problem.pointSize() == 1;
        return "The value and the control over the ranges."
                + (problem.dimension() <= 2 ? "" : " The other states are at " + place)
                + (problem.layout().hasInputs() ? " Inputs that are not shown are at the centres of their ranges." : "")
                + (!problem.hasConstraints()
                        ? ""
                        : flat
                                ? " The curves leave out states from which the constraints cannot be kept."
                                : " Dark grey breaks a constraint. From light grey no control can keep them all, and the rest is the feasible region.")
                + (!problem.hasTarget() ? "" : flat ? " The curves leave out the target." : " The target is black.");
    }

    byte[] png() {
        Problem problem = policy.problem();
        int side = problem.dimension() > QUICK_DIMENSION ? SIDE / 2 : SIDE;
        Slice slice = problem.pointSize() == 1
                ? new Slice(policy.plant(), 0, 0, 4 * side)
                : new Slice(policy.plant(), 0, 1, side);
        List<Snapshot> seen = Snapshot.of(policy, slice.points(), workers);
        List<Region> regions = slice.regions(workers);
        Function<ToDoubleFunction<Snapshot>, double[]> free = figure -> Vectors.of(
                seen.size(), k -> regions.get(k) == Region.FREE ? figure.applyAsDouble(seen.get(k)) : Double.NaN);
        List<Pictures.Panel> panels =
                new ArrayList<>(List.of(panel("value", slice, free.apply(at -> problem.sign() * at.value()), regions)));
        IntStream.range(0, Math.min(CONTROLS, problem.controls().size()))
                .forEach(j -> panels.add(
                        panel(problem.controls().get(j).name(), slice, free.apply(at -> at.control()[j]), regions)));
        return Pictures.png(panels, 2);
    }

    private static Pictures.Panel panel(String name, Slice slice, double[] values, List<Region> regions) {
        return slice.across() == slice.up()
                ? new LinePlot("", slice.axis(0).name(), name, false)
                        .add(
                                "",
                                0,
                                false,
                                Arrays.stream(slice.points())
                                        .mapToDouble(point -> point[0])
                                        .toArray(),
                                values)
                : new HeatMap(name, slice.axis(slice.across()), slice.axis(slice.up()), values, regions);
    }
}
