package pilambda.internal.run;

import ai.djl.Device;
import ai.djl.nn.Block;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Analyser;
import pilambda.internal.analysis.Analysis;
import pilambda.internal.analysis.Diagnosis;
import pilambda.internal.config.Configuration;
import pilambda.internal.config.IdleSettings;
import pilambda.internal.evaluation.GapEstimate;
import pilambda.internal.evaluation.GapSurvey;
import pilambda.internal.input.Build;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.law.ControlLaw;
import pilambda.internal.model.Model;
import pilambda.internal.model.ModelFile;
import pilambda.internal.model.StopReason;
import pilambda.internal.model.Verdict;
import pilambda.internal.network.Devices;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.Torch;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.ClosedLoop;
import pilambda.internal.policy.Policy;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.NamedStart;
import pilambda.internal.report.Pictures;
import pilambda.internal.report.RunReport;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.store.ChecksummedJson;
import pilambda.internal.store.DirectoryLock;
import pilambda.internal.store.Stored;
import pilambda.internal.survey.Survey;
import pilambda.internal.tracing.Tracer;
import pilambda.internal.training.Actor;
import pilambda.internal.training.Listener;
import pilambda.internal.training.PolicyIteration;
import pilambda.internal.training.Recipe;
import pilambda.internal.training.TrainingState;
import pilambda.internal.training.TrainingTask;
import pilambda.internal.trajopt.OptimalTrajectory;
import pilambda.internal.trajopt.TrajectoryOptimiser;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.ValueFunction;

/** Trains a configuration into a model directory, saving a checkpoint and the best model after every iteration. */
public final class Run {
    /** Seconds that the verdict may take after an interruption. */
    private static final double INTERRUPTED_VERDICT = 5;

    /** The gap rests on at most so many ordinary starts for each iteration, so that a short run stays short. */
    private static final int GAP_STARTS = 4;

    private final Configuration posed;

    /** The configuration with its plan, once that is known. */
    private Configuration configuration;

    private final RunOptions options;
    private final Path directory;
    private final Listener observer;

    private String device = "cpu";

    /** What is to be trained, and the state to go on from, which is null for a new run. */
    private record Beginning(TrainingTask task, @Nullable TrainingState state) {}

    public Run(Configuration configuration, RunOptions options, Path directory, Listener observer) {
        posed = configuration;
        this.configuration = configuration;
        this.options = options;
        this.directory = directory;
        this.observer = observer;
    }

    /** Returns the model that was saved, whose verdict may be that it failed. */
    public Model execute() {
        try (Devices.Claim claim = Devices.claim(options.device());
                Workers workers = new Workers(options.threads())) {
            CompletableFuture<?> warmed = workers.start(Torch::engine).thenRun(Run::warmUp);
            try {
                configuration = planned(workers);
                Survey survey = configuration.survey();

                checkWarmStart();
                Supplier<Block> custom = options.code().blockFor(configuration);
                try (DirectoryLock lock = DirectoryLock.claim(directory)) {
                    RunDirectory files = new RunDirectory(lock.directory());
                    Node checkpoint = files.open(options.existing());
                    Beginning beginning = checkpoint == null ? fresh(survey) : resumed(survey, checkpoint);
                    try (NetworkSource networks =
                            new NetworkSource(custom, beginning.task().seed(), weights -> announced(claim, weights))) {
                        check(beginning, networks);
                        return train(beginning, files, networks, workers);
                    }
                }
            } finally {
                // The JVM must not exit while the native library is half unpacked or half loaded.
                warmed.exceptionally(failure -> null).join();
            }
        }
    }

    /** Does on another thread what would otherwise delay the first fit and the first checkpoint. */
    private static void warmUp() {
        Tracer.warmUp();
        Stream.of(Checkpoint.class, ModelFile.class).forEach(Stored::warmUp);
    }

    /** A run that is resumed keeps the plan and the constraints that it has. */
    private Configuration planned(Workers workers) {
        Path file = directory.resolve(Checkpoint.FILE);
        if (options.existing() != RunOptions.Existing.RESUME || !Files.exists(file)) {
            return posed.withDomainLimits(observer::warned).planned(workers);
        }
        Node checkpoint = ChecksummedJson.read(file);
        if (!posed.problem().manoeuvre().needsPlan()) {
            return Checkpoint.isOf(checkpoint, posed) ? posed : posed.withDomainLimits(observer::warned);
        }
        Checkpoint.requireSame(checkpoint, posed);
        return posed.plannedAs(checkpoint.require("plan"));
    }

    private void checkWarmStart() {
        Model earlier = options.warmStart();
        if (earlier == null) {
            return;
        }
        if (!Axis.names(earlier.problem().layout().axes())
                .equals(Axis.names(configuration.problem().layout().axes()))) {
            throw new InputException(
                    "--warm-start needs the same states and inputs in the same order, and the same kind of horizon");
        }
        earlier.value("--warm-start");
    }

    private Beginning fresh(Survey survey) {
        Recipe recipe = Recipe.of(configuration, Analyser.analyse(survey));
        return new Beginning(
                new TrainingTask(recipe, options.seed() == null ? 0 : options.seed(), options.warmStart()), null);
    }

    private Beginning resumed(Survey survey, Node file) {
        Checkpoint checkpoint = Checkpoint.read(file, configuration);

        long seed = file.placing(checkpoint::seedNumber);
        if (options.seed() != null && options.seed() != seed) {
            throw new InputException(
                    directory.toString(), "cannot resume with seed " + options.seed() + ": the run has seed " + seed);
        }
        Analysis analysis = Analyser.analyse(survey);
        return file.placing(() -> new Beginning(
                new TrainingTask(
                        checkpoint.recipe(configuration, analysis),
                        seed,
                        checkpoint.warmStart() == null ? options.warmStart() : checkpoint.earlier()),
                checkpoint.state(analysis.analysed())));
    }

    /** Ends a run that cannot succeed, and gives the warnings that are due before training. */
    private void check(Beginning beginning, NetworkSource networks) {
        AnalysedProblem analysed = beginning.task().analysed();
        Diagnosis.of(analysed).ifPresent(cause -> {
            throw new Failure(cause);
        });
        analysed.warnings().forEach(observer::warned);
        IdleSettings.warnings(configuration, analysed.structure()).forEach(observer::warned);
        Recipe recipe = beginning.task().recipe();
        TrainingState resumed = beginning.state();
        if (recipe.architecture().isCustom() && resumed != null) {
            networks.requireSameBlock(resumed.current().fitted());
        } else if (recipe.architecture().isCustom()) {
            networks.sample(recipe.network()).trace().warning().ifPresent(observer::warned);
        }
    }

    private Model train(Beginning beginning, RunDirectory files, NetworkSource networks, Workers workers) {
        TrainingTask task = beginning.task();
        options.time().keepForGap(!task.problem().hasNoise() && TrajectoryOptimiser.isLarge(task.problem()));
        try (PolicyIteration trainer = new PolicyIteration(
                task, networks, options.code(), workers, new Saver(task, files, networks, workers))) {
            observer.began("training");
            PolicyIteration.Result result = trainer.run(beginning.state());
            observer.began("measuring the controller");
            TimeBudget patience = result.stop() == StopReason.INTERRUPTED
                    ? new TimeBudget(System.nanoTime(), INTERRUPTED_VERDICT)
                    : options.time();
            ModelSelection.Selected chosen = new ModelSelection(task, networks, workers, patience::endsVerdict)
                    .select(result, trainer::startingPolicy);
            if (chosen == null) {
                throw new Failure(new Judgement(task, result).nothing());
            }
            Policy policy = Policy.of(task.analysed(), chosen.law(), chosen.value());
            GapSurvey gap = gap(task, result, chosen, policy, workers);
            Verdict verdict = gap == null
                    ? chosen.verdict()
                    : new Judgement(task, result)
                            .with(chosen.verdict(), gap.estimate(), fromStart(task, chosen.outcomes(), gap));
            Model model = model(task, chosen.fitted(), chosen.law(), verdict, result.state());
            files.save(model);
            files.saveHistory(model);
            observer.began("writing the report");
            workers.cancelWhen(options.time()::endsReport);
            new RunReport(model, policy, chosen.outcomes(), gap == null ? List.of() : gap.shown(), workers)
                    .write(directory);
            return model;
        }
    }

    /** The cost above the optimum. It is null unless the controller is a usable one. */
    private @Nullable GapSurvey gap(
            TrainingTask task,
            PolicyIteration.Result result,
            ModelSelection.Selected chosen,
            Policy policy,
            Workers workers) {
        Verdict.Status status = chosen.verdict().status();
        if (status == Verdict.Status.FAILED || status == Verdict.Status.UNFINISHED) {
            return null;
        }
        observer.began(
                task.problem().hasNoise() ? "estimating its gap" : "finding optimal trajectories to compare it with");
        IntPredicate late = options.time().forGap(result.seconds());
        return GapSurvey.of(
                policy,
                task.optimum(),
                chosen.outcomes(),
                Math.max(
                        task.optimum().knownStarts(),
                        GAP_STARTS * Math.max(1, result.state().iteration())),
                found -> late.test(found) || observer.interruption() != null,
                workers);
    }

    private Device announced(Devices.Claim claim, int weights) {
        Device chosen = claim.settle(weights);
        device = claim.name();
        observer.deviceChosen(claim.describe());
        return chosen;
    }

    private Model model(TrainingTask task, FittedNetwork fitted, ControlLaw law, Verdict verdict, TrainingState state) {
        return Model.of(configuration, fitted, law, verdict, state.history(), provenance(task, device));
    }

    /** How a model is being made. It names no person, host or path. */
    public static Node provenance(TrainingTask task, String device) {
        return Node.mapping(
                "pilambda",
                Build.version(),
                "created",
                Instant.now().truncatedTo(java.time.temporal.ChronoUnit.SECONDS).toString(),
                "seed",
                task.seed(),
                "recipe",
                task.recipe().mechanisms().names(),
                "device",
                device,
                "java",
                System.getProperty("java.version"),
                "system",
                System.getProperty("os.name") + " " + System.getProperty("os.arch"));
    }

    /** Saves after each iteration, and ends the run in time. */
    private final class Saver implements Listener {
        private final TrainingTask task;
        private final ControlLaw law;
        private final RunDirectory files;
        private final Workers workers;
        private final NetworkSource networks;
        private @Nullable GapWatch watch;
        private @Nullable CompletableFuture<Boolean> fonts;
        private volatile boolean within;
        private int savedRounds;

        Saver(TrainingTask task, RunDirectory files, NetworkSource networks, Workers workers) {
            this.networks = networks;
            this.task = task;
            law = ControlLaw.minimising(task.analysed().survey());
            this.files = files;
            this.workers = workers;
        }

        @Override
        public void iterated(TrainingState state) {
            TrainingState.Best best = state.standing().best();
            Actor actor = state.leadingActor();
            boolean isNew = state.last().kept() || (actor != null && actor.rounds() > savedRounds);
            savedRounds = actor != null ? actor.rounds() : savedRounds;
            ControlLaw leader =
                    actor == null ? law : actor.law(state.current().fitted().network());
            if (state.iteration() > 0) {
                files.save(Checkpoint.of(configuration, task, state));
                options.time()
                        .iterated(state.last().seconds()
                                - state.history().get(state.iteration() - 1).seconds());
                if (best != null && isNew && ModelSelection.hasImproved(state)) {
                    files.save(model(task, best.fitted(), leader, Verdict.unfinished(), state));
                }
                fonts = fonts != null ? fonts : workers.start(Pictures::warmUp);
            }
            observer.iterated(state);
            if (options.gap() > 0
                    && best != null
                    && isNew
                    && !((actor == null ? best.score() : actor.score()).stabilised() < 1)) {
                within = isWithin(state, best.fitted(), leader);
            }
        }

        private boolean isWithin(TrainingState state, FittedNetwork fitted, ControlLaw leader) {
            AnalysedProblem analysed = task.analysed();
            ValueFunction value = networks.value(fitted);
            ClosedLoop loop =
                    state.leadingActor() == null ? ClosedLoop.greedy(analysed) : ClosedLoop.deployed(analysed, leader);
            LawChoice choice = new LawChoice(analysed, task.settings().loop().safeguard(), workers, () -> false);
            watch = watch != null ? watch : new GapWatch(task, options.gap(), workers);
            return watch.isWithin(
                    state.iteration(),
                    Policy.of(loop, value),
                    () -> Policy.of(analysed, choice.of(state, fitted, value), value));
        }

        @Override
        public @Nullable StopReason interruption() {
            return within
                    ? StopReason.GAP
                    : options.time().endsTraining() ? StopReason.TIME_LIMIT : observer.interruption();
        }
    }

    /** The costs from the problem's own start, which is the verdict's first if it is feasible. */
    private static GapEstimate.@Nullable Excess fromStart(TrainingTask task, List<Outcome> outcomes, GapSurvey gap) {
        double[] start = NamedStart.usual(task.problem());
        return outcomes.stream()
                .filter(one -> Arrays.equals(one.start(), start))
                .findFirst()
                .map(one -> new GapEstimate.Excess(
                        start,
                        one.cost(),
                        gap.shown().stream()
                                .filter(found -> Arrays.equals(found.start(), start))
                                .mapToDouble(OptimalTrajectory::value)
                                .findFirst()
                                .orElse(Double.NaN)))
                .orElse(null);
    }
}
