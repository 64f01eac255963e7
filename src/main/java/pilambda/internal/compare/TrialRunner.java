package pilambda.internal.compare;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Diagnosis;
import pilambda.internal.config.Configuration;
import pilambda.internal.config.JavaProblem;
import pilambda.internal.evaluation.Criterion;
import pilambda.internal.evaluation.Residual;
import pilambda.internal.input.Json;
import pilambda.internal.input.Node;
import pilambda.internal.model.Model;
import pilambda.internal.model.ModelFile;
import pilambda.internal.model.StopReason;
import pilambda.internal.model.Verdict;
import pilambda.internal.network.Devices;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.Torch;
import pilambda.internal.network.UserCode;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.problem.Seeds;
import pilambda.internal.run.Judgement;
import pilambda.internal.run.LoadedModel;
import pilambda.internal.run.ModelSelection;
import pilambda.internal.run.Run;
import pilambda.internal.training.Listener;
import pilambda.internal.training.PolicyIteration;
import pilambda.internal.training.Recipe;
import pilambda.internal.training.TrainingState;
import pilambda.internal.training.TrainingTask;
import pilambda.internal.value.FeedbackLaw;
import pilambda.internal.value.FittedNetwork;

/** Carries out one trial on one thread, touching no disk. */
public final class TrialRunner implements Listener {
    private static final int TIMED_CALLS = 2000;

    /** A call through PyTorch takes a hundred times as long. */
    private static final int TIMED_AUTOGRAD_CALLS = 20;

    private final Trial trial;
    private final Devices.Claim device;
    private final Configuration configuration;
    private final Deque<FittedNetwork> latest = new ArrayDeque<>();
    private final Map<String, Double> figures = new HashMap<>();
    private final Map<String, String> files = new LinkedHashMap<>();
    private final long began;

    private TrialRunner(Trial trial, Devices.Claim device) {
        this.device = device;
        this.trial = trial;
        Node source = Json.parse(trial.configuration(), "run " + trial.name());
        Node type = source.get("problem").get("class");
        configuration = Configuration.of(source, null, type.isPresent() ? JavaProblem.instantiate(type) : null);
        Torch.engine();
        began = System.nanoTime();
    }

    /**
     * The texts of the run's files by name. The result comes last, as it marks the run as done.
     *
     * @param card the address of the GPU that a cluster has assigned
     */
    public static Map<String, String> run(Trial trial, Optional<String> card) {
        try (Devices.Claim device = Devices.claim(trial.device(), card);
                Workers workers = new Workers(1)) {
            TrialRunner runner = new TrialRunner(trial, device);
            Row row = runner.train(workers);
            runner.files.put(Row.FILE, row.text());
            return runner.files;
        }
    }

    private Row train(Workers workers) {
        TrainingTask task = new TrainingTask(Recipe.of(configuration, configuration.analyse()), trial.seed(), null);
        Optional<String> hopeless = Diagnosis.of(task.analysed());
        if (hopeless.isPresent()) {
            return new Row(trial, "failed", hopeless.get(), figures, new double[0]);
        }

        try (NetworkSource networks =
                        new NetworkSource(UserCode.NONE.blockFor(configuration), trial.seed(), device::settle);
                PolicyIteration trainer = new PolicyIteration(task, networks, UserCode.NONE, workers, this)) {
            PolicyIteration.Result result = trainer.run(null);
            TrainingState state = result.state();
            figures.putAll(Map.of("seconds", seconds(), "iterations", (double) state.iteration(), "parameters", (double)
                    state.current().fitted().weights().length));
            double[] curve = state.history().stream()
                    .mapToDouble(line -> line.figures().residual())
                    .toArray();
            boolean diverged = result.stop() == StopReason.DIVERGED;
            // Runs are ranked against each other, so each is measured on all the starts, however long that takes.
            ModelSelection.Selected chosen = diverged
                    ? null
                    : new ModelSelection(task, networks, workers, () -> false).select(result, trainer::startingPolicy);
            if (chosen == null) {
                return new Row(
                        trial, diverged ? "diverged" : "failed", new Judgement(task, result).nothing(), figures, curve);
            }
            Model model = Model.of(
                    configuration,
                    chosen.fitted(),
                    chosen.law(),
                    chosen.verdict(),
                    state.history(),
                    Run.provenance(task, device.name()));
            return measured(new LoadedModel(model, chosen.value()), curve, networks, workers);
        }
    }

    private Row measured(LoadedModel loaded, double[] curve, NetworkSource networks, Workers workers) {
        Model model = loaded.model();
        Verdict verdict = model.verdict();
        files.put(Model.FILE, ModelFile.text(model));
        files.put("history.csv", model.historyCsv());
        figures.putAll(Map.of(
                "cost",
                verdict.cost(),
                "lqr_cost",
                verdict.lqrCost(),
                "stabilised",
                verdict.stabilised(),
                "latency_us",
                latency(loaded)));
        average(
                latest.isEmpty()
                        ? List.of(loaded.policy())
                        : latest.stream()
                                .map(fitted -> Policy.of(model.analysed(), networks.value(fitted)))
                                .toList(),
                workers);
        return new Row(trial, Node.word(verdict.status()), verdict.remark(), figures, curve);
    }

    private void average(List<Policy> policies, Workers workers) {
        Criterion criterion = configuration.criterion();
        for (Policy policy : policies) {
            figures.merge(
                    "residual", Residual.of(policy, Residual.POINTS, workers).mean() / policies.size(), Double::sum);
            if (criterion != null) {
                figures.merge(
                        "successes", (double) criterion.successes(policy, workers) / policies.size(), Double::sum);
            }
        }
    }

    /** Microseconds for one control, at best over several rounds, the first of which warm up the JIT. */
    private static double latency(LoadedModel loaded) {
        AnalysedProblem analysed = loaded.model().analysed();
        FeedbackLaw law = loaded.laws().get();
        int calls = loaded.model().fitted().trace().isComplete() ? TIMED_CALLS : TIMED_AUTOGRAD_CALLS;
        double[][] states = analysed.sampler().starts(16, Seeds.LATENCY);
        double[] inputs = analysed.problem().layout().inputs(states[0]);
        double[] control = new double[analysed.problem().controls().size()];
        long least = Long.MAX_VALUE;
        for (int round = 0; round < 12; round++) {
            long start = System.nanoTime();
            for (int k = 0; k < calls; k++) {
                law.at(0, states[k % states.length], inputs).control(control);
            }
            least = Math.min(least, System.nanoTime() - start);
        }
        return least / 1e3 / calls;
    }

    private double seconds() {
        return (System.nanoTime() - began) / 1e9;
    }

    @Override
    public void iterated(TrainingState state) {
        if (state.current().isPolicy()) {
            latest.add(state.current().fitted());
        }
        if (latest.size() > configuration.averaged()) {
            latest.remove();
        }
    }

    @Override
    public @Nullable StopReason interruption() {
        return seconds() > trial.timeLimit() ? StopReason.TIME_LIMIT : null;
    }
}
