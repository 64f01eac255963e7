package pilambda.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.export.ScriptCode;
import pilambda.internal.input.Json;
import pilambda.internal.input.Node;
import pilambda.internal.input.Resources;
import pilambda.internal.model.Model;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/**
 * The value and the controls over the first two coordinates, or over the only one. With more, the page holds the law itself,
 * so that the reader can map any pair.
 */
record Maps(Model model, Policy policy, Workers workers) {
    private static final int SIDE = 72;
    private static final int CONTROLS = 3;
    private static final Axis VALUE = new Axis("value", Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false);

    /** Beyond this many states a point is slow, and a map has half as many cells a side. */
    private static final int QUICK_DIMENSION = 16;

    void addTo(Page page) {
        Problem problem = policy.problem();
        Optional<String> law =
                problem.pointSize() > 2 ? ScriptCode.of(model, Slice.measures(policy.analysed())) : Optional.empty();
        if (law.isEmpty()) {
            page.figure("maps", caption(), this::sheet);
            return;
        }
        page.chosenFigure(
                "maps",
                caption() + (problem.hasConstraints() ? " Light grey is shown only on the first pair." : ""),
                this::sheet,
                "const plan = " + Json.write(plan()).replace("<", "\\u003c") + ";\nconst law = " + law.get() + ";\n"
                        + Resources.text("report/maps.js"));
    }

    /** What the script needs besides the law. */
    private Node plan() {
        Problem problem = policy.problem();
        return Node.mapping(
                "axes",
                problem.layout().axes().stream()
                        .map(axis -> Node.mapping("name", axis.name(), "low", axis.low(), "high", axis.high()))
                        .toList(),
                "base",
                problem.layout().point(policy.analysed().steadyState(), 0),
                "panels",
                Stream.concat(Stream.of(VALUE), problem.controls().stream().limit(CONTROLS))
                        .map(axis ->
                                Node.mapping("title", axis.name(), "fence", axis.isBounded() ? 0 : ColourScale.FENCE))
                        .toList(),
                "rising",
                ColourScale.RISING,
                "diverging",
                ColourScale.DIVERGING,
                "slight",
                ColourScale.SLIGHT);
    }

    private String caption() {
        Problem problem = policy.problem();
        String place = policy.analysed().equilibria().isEmpty() ? "the centre of their ranges." : "the steady state.";
        boolean flat = problem.pointSize() == 1;
        return "The value and the control over the ranges."
                + (problem.dimension() <= 2 ? "" : " The other states are at " + place)
                + (problem.hasHorizon() && problem.pointSize() > 2 ? " Unless it is shown, the time is 0." : "")
                + (problem.layout().hasInputs() ? " Inputs that are not shown are at the centres of their ranges." : "")
                + (!problem.hasConstraints()
                        ? ""
                        : flat
                                ? " The curves leave out states from which the controller breaks a constraint."
                                : " Dark grey breaks a constraint. From light grey the controller breaks one later, as a rule because no control can keep them all.")
                + (!problem.hasTarget() ? "" : flat ? " The curves leave out the target." : " The target is black.");
    }

    private Pictures.Sheet sheet() {
        Problem problem = policy.problem();
        int side = problem.dimension() > QUICK_DIMENSION ? SIDE / 2 : SIDE;
        Slice slice = problem.pointSize() == 1
                ? new Slice(policy.analysed(), 0, 0, 4 * side)
                : new Slice(policy.analysed(), 0, 1, side);
        List<Snapshot> seen = Snapshot.of(policy, slice.points(), workers);
        List<Region> regions = slice.regions(policy, workers);
        Function<ToDoubleFunction<Snapshot>, double[]> free = figure -> Vectors.of(
                seen.size(), k -> regions.get(k) == Region.FREE ? figure.applyAsDouble(seen.get(k)) : Double.NaN);
        List<Pictures.Panel> panels =
                new ArrayList<>(List.of(panel(VALUE, slice, free.apply(at -> problem.sign() * at.value()), regions)));
        IntStream.range(0, Math.min(CONTROLS, problem.controls().size()))
                .forEach(j -> panels.add(
                        panel(problem.controls().get(j), slice, free.apply(at -> at.control()[j]), regions)));
        return Pictures.sheet(panels, 2);
    }

    private static Pictures.Panel panel(Axis shown, Slice slice, double[] values, List<Region> regions) {
        return slice.across() == slice.up()
                ? new LinePlot("", slice.axis(0).name(), shown.name(), false)
                        .add(
                                "",
                                0,
                                false,
                                Arrays.stream(slice.points())
                                        .mapToDouble(point -> point[0])
                                        .toArray(),
                                values)
                : new HeatMap(
                        shown.name(),
                        slice.axis(slice.across()),
                        slice.axis(slice.up()),
                        values,
                        shown.isBounded(),
                        regions);
    }
}
