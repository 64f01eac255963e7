package pilambda.internal.run;

import ai.djl.Device;
import ai.djl.nn.Block;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.config.Configuration;
import pilambda.internal.config.IdleSettings;
import pilambda.internal.controller.Architecture;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.controller.LawKind;
import pilambda.internal.input.Build;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.model.ChecksummedJson;
import pilambda.internal.model.DirectoryLock;
import pilambda.internal.model.Model;
import pilambda.internal.model.StopReason;
import pilambda.internal.model.Stored;
import pilambda.internal.model.Verdict;
import pilambda.internal.network.Devices;
import pilambda.internal.network.NetworkSource;
import pilambda.internal.network.Torch;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Diagnosis;
import pilambda.internal.problem.Outline;
import pilambda.internal.problem.Plant;
import pilambda.internal.report.Pictures;
import pilambda.internal.report.RunReport;
import pilambda.internal.tracing.Tracer;
import pilambda.internal.training.Listener;
import pilambda.internal.training.PolicyIteration;
import pilambda.internal.training.TrainingState;
import pilambda.internal.training.TrainingTask;

/** Trains a configuration into a model directory, saving a checkpoint and the best model after every iteration. */
public final class Run {
    /** Seconds that the verdict may take after an interruption. */
    private static final double INTERRUPTED_VERDICT = 5;

    private final Configuration configuration;
    private final RunOptions options;
    private final Path directory;
    private final Listener observer;
    private long seed;
    private String device = "cpu";
    private @Nullable Model warmStart;

    public Run(Configuration configuration, RunOptions options, Path directory, Listener observer) {
        this.configuration = configuration;
        this.options = options;
        this.directory = directory;
        this.observer = observer;
        warmStart = options.warmStart();
    }

    /** Returns the model that was saved, whose verdict may be that it failed. */
    public Model execute() {
        try (Devices.Claim claim = Devices.claim(options.device());
                Workers workers = new Workers(options.threads())) {
            CompletableFuture<?> warmed = workers.start(Torch::engine).thenRun(Run::warmUp);
            try {
                Outline outline = configuration.outline();
                checkWarmStart();
                Supplier<Block> custom = options.code().blockFor(configuration);
                try (DirectoryLock lock = DirectoryLock.claim(directory)) {
                    TrainingState resumed = resumed(lock.directory());
                    try (NetworkSource networks =
                            new NetworkSource(custom, seed, weights -> announced(claim, weights))) {
                        return train(task(outline, resumed, networks), resumed, networks, workers);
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
        Stream.of(Checkpoint.class, Model.Content.class).forEach(Stored::warmUp);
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
        earlier.fitted().value("--warm-start");
    }

    private @Nullable TrainingState resumed(Path folder) {
        boolean checkpointed = Files.exists(folder.resolve(Checkpoint.FILE));
        seed = options.seed() == null ? 0 : options.seed();
        if (options.existing() == RunOptions.Existing.RESUME && checkpointed) {
            Node file = ChecksummedJson.read(directory.resolve(Checkpoint.FILE));
            Checkpoint checkpoint = Stored.read(file, Checkpoint.class);
            long stored = file.placing(checkpoint::seedNumber);
            if (options.seed() != null && stored != seed) {
                throw new InputException(
                        directory.toString(), "cannot resume with seed " + seed + ": the run has seed " + stored);
            }
            seed = stored;
            warmStart = checkpoint.warmStart() == null ? warmStart : file.placing(checkpoint::earlier);
            return file.placing(() -> checkpoint.state(configuration));
        }
        boolean occupied = checkpointed || Files.exists(folder.resolve(Model.FILE));
        boolean restarts =
                options.existing() == RunOptions.Existing.RESUME && occupied && endedBeforeItsFirstFit(folder);
        if (occupied && !restarts && options.existing() != RunOptions.Existing.OVERWRITE) {
            throw new InputException(
                    directory.toString(),
                    checkpointed
                            ? "already holds a model; pass --resume to go on with it, --overwrite to replace it, or another --out"
                            : "already holds a model, with no checkpoint to resume from; pass --overwrite to replace it, or another --out");
        }
        return null;
    }

    /** Such a run has left a model of the Riccati solution and no checkpoint, so going on means starting again. */
    private static boolean endedBeforeItsFirstFit(Path folder) {
        return ChecksummedJson.read(folder.resolve(Model.FILE))
                        .get("history")
                        .items()
                        .size()
                == 1;
    }

    private TrainingTask task(Outline outline, @Nullable TrainingState resumed, NetworkSource networks) {
        FittedNetwork current = resumed == null ? null : resumed.current().fitted();
        configuration.warnings().forEach(observer::warned);
        Plant plant = current != null ? current.network().plant() : Plant.analysed(outline);
        Diagnosis.of(plant).ifPresent(cause -> {
            throw new Failure(cause);
        });
        plant.warnings().forEach(observer::warned);
        IdleSettings.warnings(configuration, plant.structure()).forEach(observer::warned);
        Model earlier = warmStart;
        // A checkpoint's network goes on as it is, even if the same configuration would now give another.
        Architecture architecture = current != null ? current.network().architecture() : configuration.architecture();
        if (architecture.isCustom() && current != null) {
            networks.requireSameBlock(current);
        } else if (architecture.isCustom()) {
            networks.sample(configuration.network(plant)).trace().warning().ifPresent(observer::warned);
        }
        return new TrainingTask(
                plant, architecture, configuration.settings(), seed, earlier == null ? null : earlier.fitted());
    }

    private Model train(TrainingTask task, @Nullable TrainingState resumed, NetworkSource networks, Workers workers) {
        RunDirectory files = new RunDirectory(directory, resumed != null);
        try (PolicyIteration trainer =
                new PolicyIteration(task, networks, options.code(), workers, new Saver(files, workers))) {
            PolicyIteration.Result result = trainer.run(resumed);
            TimeBudget patience = result.stop() == StopReason.INTERRUPTED
                    ? new TimeBudget(System.nanoTime(), INTERRUPTED_VERDICT)
                    : options.time();
            ModelSelection.Selected chosen = new ModelSelection(task, networks, workers, patience::endsVerdict)
                    .select(result, trainer::startingPolicy);
            if (chosen == null) {
                throw new Failure(new Judgement(task, result).nothing());
            }
            Model model = model(chosen.fitted(), chosen.law(), chosen.verdict(), result.state());
            files.save(model);
            files.saveHistory(model);
            workers.cancelWhen(options.time()::endsReport);
            new RunReport(model, Policy.of(task.plant(), chosen.law(), chosen.value()), workers).write(directory);
            return model;
        }
    }

    private Device announced(Devices.Claim claim, int weights) {
        Device chosen = claim.settle(weights);
        device = claim.name();
        observer.deviceChosen(claim.describe());
        return chosen;
    }

    private Model model(FittedNetwork fitted, LawKind law, Verdict verdict, TrainingState state) {
        return new Model(configuration, fitted, law, verdict, state.history(), provenance(seed, device));
    }

    /** How a model is being made. It names no person, host or path. */
    public static Node provenance(long seed, String device) {
        return Node.mapping(
                "pilambda",
                Build.version(),
                "created",
                Instant.now().truncatedTo(java.time.temporal.ChronoUnit.SECONDS).toString(),
                "seed",
                seed,
                "device",
                device,
                "java",
                System.getProperty("java.version"),
                "system",
                System.getProperty("os.name") + " " + System.getProperty("os.arch"));
    }

    /** Saves after each iteration, and ends the run in time. */
    private final class Saver implements Listener {
        private final RunDirectory files;
        private final Workers workers;
        private @Nullable CompletableFuture<Boolean> fonts;

        Saver(RunDirectory files, Workers workers) {
            this.files = files;
            this.workers = workers;
        }

        @Override
        public void iterated(TrainingState state) {
            if (state.iteration() > 0) {
                files.save(Checkpoint.of(configuration, seed, warmStart, state));
                options.time()
                        .iterated(state.last().seconds()
                                - state.history().get(state.iteration() - 1).seconds());
                TrainingState.Best best = state.standing().best();
                if (best != null && state.last().kept() && ModelSelection.hasImproved(state)) {
                    files.save(model(best.fitted(), LawKind.MINIMISER, Verdict.unfinished(), state));
                }
                fonts = fonts != null ? fonts : workers.start(Pictures::warmUp);
            }
            observer.iterated(state);
        }

        @Override
        public @Nullable StopReason interruption() {
            return options.time().endsTraining() ? StopReason.TIME_LIMIT : observer.interruption();
        }
    }
}
