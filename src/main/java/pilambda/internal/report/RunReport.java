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
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.evaluation.FiniteMean;
import pilambda.internal.evaluation.Simulation;
import pilambda.internal.evaluation.Success;
import pilambda.internal.formula.Expr;
import pilambda.internal.input.Json;
import pilambda.internal.input.Words;
import pilambda.internal.model.Iteration;
import pilambda.internal.model.Model;
import pilambda.internal.model.Verdict;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.InputSchedule;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Scenario;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.PointLayout;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.PreciseRollout;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.trajopt.OptimalTrajectory;

/**
 * The report on one training run: the verdict, the history, maps of value and policy, and trajectories.
 *
 * @param outcomes of the verdict's starts
 * @param optima the optimal trajectories from a few of those, the first being where the controller is furthest from optimal
 */
public record RunReport(
        Model model, Policy policy, List<Outcome> outcomes, List<OptimalTrajectory> optima, Workers workers) {

    /** Every file that a report may consist of. */
    public static final List<String> FILES =
            List.of(Page.FILE, "history.png", "maps.png", "trajectories.png", "steps.png");

    private static final int LISTED_CHARS = 8000;

    /** Costs within this share of each other are the same to the digits shown. */
    private static final double SAME = 1e-4;

    /** The runs that are drawn. */
    private static final int PLOTTED_RUNS = 3;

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
        CompletableFuture<Pictures.Sheet> trajectories = workers.start(this::trajectories);
        Page page = new Page(directory, problem.name())
                .banner(verdict.headline(model.analysed()), verdict.isGood())
                .paragraph(summary())
                .paragraph(verdict.remark());
        model.analysed().warnings().forEach(page::paragraph);
        page.facts(verdict.facts(
                model.analysed(), model.history().get(model.history().size() - 1)));
        page.heading("Training")
                .figure(
                        "history",
                        "Iteration 0 is the starting policy. These quick estimates choose among the fits, on other starts than the figures above.",
                        this::history);
        new Maps(model, policy, workers).addTo(page.heading("Value and policy"));
        page.heading("Closed loop").figure("trajectories", trajectoriesCaption(), () -> Workers.await(trajectories));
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
        facts.put("control law", model.describeLaw());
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

    /** The verdict's figures as a sentence or two. */
    private String summary() {
        Verdict verdict = model.verdict();
        Verdict.Basis basis = verdict.basis();
        if (basis == null || basis.starts() == 0) {
            return "";
        }
        String share = verdict.stabilised() == 1 ? "all " : Words.percent(verdict.stabilised()) + " of the ";
        String mean = " Its mean " + model.problem().objective();
        FiniteMean finite = basis.finite();
        return "The controller was simulated from starts that training never saw, and " + share + basis.starts() + " "
                + Success.of(model.analysed()).past() + "."
                + (finite != null
                        ? mean + ", where that is finite, is " + finite.describe(4) + "."
                        : Double.isFinite(verdict.cost())
                                ? mean + " is " + Words.number(verdict.cost(), 4) + "." + comparison(verdict)
                                : "");
    }

    private String comparison(Verdict verdict) {
        double gain = model.problem().sign() * (verdict.lqrCost() - verdict.cost()) / Math.abs(verdict.lqrCost());
        if (!Double.isFinite(gain)) {
            return "";
        }
        return " That is "
                + (Math.abs(gain) < SAME
                        ? "the same as"
                        : Words.percent(Math.abs(gain)) + (gain > 0 ? " better" : " worse") + " than")
                + " with LQR, the standard linear controller.";
    }

    private double[] series(ToDoubleFunction<Iteration> figure) {
        return model.history().stream().mapToDouble(figure).toArray();
    }

    private Pictures.Sheet history() {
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
        return Pictures.sheet(panels, 2);
    }

    private Pictures.Sheet trajectories() {
        Problem problem = model.problem();
        Stream<double[]> known = optima.isEmpty()
                ? outcomes.stream().map(Outcome::start)
                : optima.stream().map(OptimalTrajectory::start);
        double[][] starts = Stream.concat(
                        known,
                        Arrays.stream(model.analysed()
                                .sampler()
                                .starts(outcomes.isEmpty() ? PLOTTED_RUNS : 0, Seeds.VALIDATION)))
                .limit(TrajectoryPlots.isRoomy(problem) && !problem.hasNoise() ? PLOTTED_RUNS : 1)
                .toArray(double[][]::new);
        double duration = Simulation.naturalDuration(policy, starts, LEFT, workers);
        return plotted(
                policy,
                starts,
                duration,
                PLOTTED_STEPS,
                optima.stream()
                        .limit(starts.length)
                        .map(one -> new Simulation(one.rows(duration, PLOTTED_STEPS), false, false, true))
                        .toList());
    }

    private String trajectoriesCaption() {
        String rivals = Stream.of(model.analysed().hasLqr() ? "LQR's" : "", optima.isEmpty() ? "" : "the optimal ones")
                .filter(text -> !text.isEmpty())
                .collect(Collectors.joining(" and "));
        return (model.problem().hasNoise() ? "A path from a typical start" : "Trajectories from typical starts")
                + (rivals.isEmpty() ? "." : ", beside " + rivals + ".")
                + (optima.isEmpty() ? "" : " The first, in blue, is from the start that is furthest from optimal.");
    }

    /** Each input steps between its quartiles. Every step gets the time that the first takes to settle. */
    private Pictures.Sheet steps() {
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
        double[] start = model.analysed()
                .steadyPoint(layout.withInputs(layout.point(model.analysed().steadyState(), 0), low));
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
                PLOTTED_STEPS * count * 2,
                List.of());
    }

    private Pictures.Sheet plotted(
            Policy own, double[][] starts, double duration, int steps, List<Simulation> optimal) {
        Expr regulator = model.analysed().regulator();
        Function<Policy, List<Simulation>> run = law ->
                Simulation.run(new PreciseRollout(Rollouts.of(law, workers), TOLERANCE), starts, duration, steps);
        return TrajectoryPlots.sheet(
                model.analysed().problem(),
                model.analysed().units(),
                new TrajectoryPlots.Runs(
                        run.apply(own),
                        regulator == null ? List.of() : run.apply(own.replacedBy(regulator)),
                        optimal,
                        TrajectoryPlots.isRoomy(model.problem())
                                ? Simulation.ensemble(
                                        new PreciseRollout(Rollouts.of(own, workers), TOLERANCE),
                                        starts[0],
                                        duration,
                                        steps)
                                : List.of()));
    }
}
