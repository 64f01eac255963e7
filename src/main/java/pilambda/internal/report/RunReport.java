package pilambda.internal.report;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import pilambda.internal.characteristics.InputSchedule;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Rollouts;
import pilambda.internal.characteristics.Scenario;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.controller.LawKind;
import pilambda.internal.evaluation.Simulation;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Json;
import pilambda.internal.input.Words;
import pilambda.internal.model.Iteration;
import pilambda.internal.model.Model;
import pilambda.internal.model.Verdict;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.PointLayout;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

/** The report on one training run: the verdict, the history, maps of value and policy, and trajectories. */
public record RunReport(Model model, Policy policy, Workers workers) {
    private static final int MAP_SIDE = 72;
    private static final int MAPPED_CONTROLS = 3;
    private static final int LISTED_CHARS = 8000;

    /** Trajectories are drawn at so many steps, to well within a pixel, until this share of a typical cost is left. */
    private static final int PLOTTED_STEPS = 160;

    private static final double TOLERANCE = 1e-5;
    private static final double LEFT = 1e-6;

    /** Step responses: how many inputs get one, the share of a typical cost left at each next step, and the rest before the first. */
    private static final int STEPPED_INPUTS = 3;

    private static final double STEP_LEFT = 1e-5;
    private static final double LEAD = 0.25;

    public void write(Path directory) {
        Verdict verdict = model.verdict();
        Problem problem = model.problem();
        CompletableFuture<byte[]> trajectories = workers.start(this::trajectories);
        Page page = new Page(directory, problem.name())
                .banner(verdict.headline(), verdict.isGood())
                .paragraph(verdict.remark());
        model.plant().warnings().forEach(page::paragraph);
        page.facts(
                verdict.facts(model.plant(), model.history().get(model.history().size() - 1)));
        page.heading("Training")
                .figure(
                        "history",
                        "Iteration 0 is the starting policy. These quick estimates choose among the fits, on other starts than the figures above.",
                        this::history);
        String slice = (problem.dimension() <= 2
                        ? ""
                        : " The other states are at "
                                + (model.plant().analysis().equilibria().isEmpty()
                                        ? "the centre of their ranges."
                                        : "the steady state."))
                + (problem.layout().hasInputs()
                        ? " Inputs that are not shown are at the centres of their ranges."
                        : "");
        page.heading("Value and policy")
                .figure("maps", "The value and the control over the ranges." + slice, this::maps);
        page.heading("Closed loop")
                .figure(
                        "trajectories",
                        "Trajectories from typical starts" + (model.plant().hasLqr() ? ", beside those of LQR." : "."),
                        () -> Workers.await(trajectories));
        if (problem.layout().hasInputs()) {
            page.heading("Step responses")
                    .figure(
                            "steps",
                            "From rest, each input in turn steps up and back down"
                                    + (problem.layout().inputs().size() > STEPPED_INPUTS
                                            ? "; the first " + STEPPED_INPUTS + " are shown."
                                            : "."),
                            this::steps);
        }
        Map<String, String> facts = new LinkedHashMap<>(Map.of(
                "network",
                model.fitted().network().architecture().describe() + ", "
                        + Words.count(model.fitted().weights().length, "parameter")));
        facts.put(
                "control law",
                model.law() == LawKind.LQR
                        ? "LQR, clipped to the bounds"
                        : model.plant().structure().describe(problem));
        model.provenance().entries().forEach((key, fact) -> facts.put(key, fact.toString()));
        String source = Json.write(model.configuration().source());
        page.heading("How it was made")
                .facts(facts)
                .listing(
                        source.length() > LISTED_CHARS
                                ? source.substring(0, LISTED_CHARS) + "\n... (the rest is in model.json)"
                                : source)
                .save();
    }

    private double[] series(ToDoubleFunction<Iteration> figure) {
        return model.history().stream().mapToDouble(figure).toArray();
    }

    private byte[] history() {
        double[] numbers = series(Iteration::number);
        Problem problem = model.problem();
        List<LinePlot> panels = new ArrayList<>(List.of(new LinePlot("HJB residual", "iteration", "", true)
                .add("", 0, false, numbers, series(line -> line.figures().residual()))));
        if (!Double.isNaN(
                model.history().get(model.history().size() - 1).figures().cost())) {
            LinePlot cost = new LinePlot("Estimated closed-loop " + problem.objective(), "iteration", "", false)
                    .add(
                            "",
                            0,
                            false,
                            numbers,
                            series(line -> problem.sign() * line.figures().cost()));
            panels.add(cost);
        }
        return Pictures.png(panels, 2);
    }

    private byte[] maps() {
        Problem problem = model.problem();
        double[] base = problem.layout().point(model.plant().steadyState(), 0);
        List<Axis> axes = problem.layout().axes();
        boolean flat = axes.size() == 1;
        int side = problem.dimension() > 16 ? MAP_SIDE / 2 : MAP_SIDE;
        double[][] points = IntStream.range(0, flat ? 4 * side : side * side)
                .mapToObj(k -> {
                    double[] point = base.clone();
                    point[0] = place(axes.get(0), flat ? k : k % side, flat ? 4 * side : side);
                    if (!flat) {
                        point[1] = place(axes.get(1), k / side, side);
                    }
                    return point;
                })
                .toArray(double[][]::new);
        List<Snapshot> seen = Snapshot.of(policy, points, workers);
        List<Pictures.Panel> panels = new ArrayList<>();
        for (int j = -1; j < Math.min(MAPPED_CONTROLS, problem.controls().size()); j++) {
            int which = j;
            String name = j < 0 ? "value" : problem.controls().get(j).name();
            double[] values = seen.stream()
                    .mapToDouble(at -> which < 0 ? problem.sign() * at.value() : at.control()[which])
                    .toArray();
            panels.add(
                    flat
                            ? new LinePlot("", axes.get(0).name(), name, false)
                                    .add("", 0, false, Vectors.of(points.length, k -> points[k][0]), values)
                            : new HeatMap(name, axes.get(0), axes.get(1), values, j >= 0));
        }
        return Pictures.png(panels, 2);
    }

    private static double place(Axis axis, int cell, int cells) {
        return axis.low() + 2 * axis.half() * (cell + 0.5) / cells;
    }

    private byte[] trajectories() {
        Problem problem = model.problem();
        double[][] starts = problem.drawStarts(TrajectoryPlots.isRoomy(problem) ? 3 : 1, Seeds.VALIDATION);
        return plotted(policy, starts, Simulation.naturalDuration(policy, starts, LEFT, workers), PLOTTED_STEPS);
    }

    /** Each input steps between its quartiles. Every step gets the time that the first takes to settle. */
    private byte[] steps() {
        PointLayout layout = model.problem().layout();
        List<Axis> inputs = layout.inputs();
        int count = Math.min(STEPPED_INPUTS, inputs.size());
        double[] low = Vectors.of(
                inputs.size(),
                k -> inputs.get(k).middle() - (k < count ? inputs.get(k).half() / 2 : 0));
        double[][] levels = IntStream.range(0, 2 * count)
                .mapToObj(k ->
                        k % 2 == 0 ? Vectors.moved(low, k / 2, inputs.get(k / 2).half()) : low)
                .toArray(double[][]::new);
        double[] start = model.plant()
                .steadyPoint(layout.withInputs(layout.point(model.plant().steadyState(), 0), low));
        double[][] stepped = Arrays.stream(levels)
                .map(level -> layout.withInputs(start, level))
                .toArray(double[][]::new);
        double dwell = Math.min(
                Simulation.naturalDuration(policy, stepped, STEP_LEFT, workers),
                model.problem().horizon() / (levels.length + LEAD));
        InputSchedule schedule = new InputSchedule(Vectors.of(levels.length, k -> (k + LEAD) * dwell), levels);
        return plotted(
                policy.under(Scenario.NOMINAL.with(schedule)),
                new double[][] {start},
                (levels.length + LEAD) * dwell,
                PLOTTED_STEPS * count * 2);
    }

    private byte[] plotted(Policy own, double[][] starts, double duration, int steps) {
        Expr regulator = model.plant().regulator();
        Function<Policy, List<Simulation>> run =
                law -> Simulation.run(new Rollouts(law, TOLERANCE, workers), starts, duration, steps);
        return TrajectoryPlots.png(
                model.problem(), run.apply(own), regulator == null ? List.of() : run.apply(own.replacedBy(regulator)));
    }
}
