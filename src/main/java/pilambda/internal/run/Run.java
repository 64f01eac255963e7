package pilambda.internal.run;

import ai.djl.Device;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.config.Configuration;
import pilambda.internal.controller.Architecture;
import pilambda.internal.controller.ValueFunction;
import pilambda.internal.input.Build;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.model.AtomicFile;
import pilambda.internal.model.Checkpoint;
import pilambda.internal.model.DirectoryLock;
import pilambda.internal.model.Model;
import pilambda.internal.model.Verdict;
import pilambda.internal.network.Torch;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Plant;
import pilambda.internal.report.Pictures;
import pilambda.internal.report.RunReport;
import pilambda.internal.training.Iterate;
import pilambda.internal.training.Job;
import pilambda.internal.training.Listener;
import pilambda.internal.training.State;
import pilambda.internal.training.Stop;
import pilambda.internal.training.Trainer;

/** Trains a configuration into a model directory, saving a checkpoint and the best model after every iteration. */
public final class Run {
    /** Seconds kept back from a time limit for the report and the JVM's exit, besides what judging is seen to take. */
    private static final double RESERVE = 0.7;

    private final Configuration configuration;
    private final RunOptions options;
    private final Path directory;
    private final Listener observer;
    private long seed;
    private String device = "cpu";
    private volatile double reserve = RESERVE;

    public Run(Configuration configuration, RunOptions options, Path directory, Listener observer) {
        this.configuration = configuration;
        this.options = options;
        this.directory = directory;
        this.observer = observer;
    }

    /** Returns the model that was saved, whose verdict may be that it failed. */
    public Model execute() {
        Torch.checkName(options.device());
        try (Workers workers = new Workers(options.threads())) {
            CompletableFuture<Device> loading = workers.start(() -> Torch.device(options.device()));
            try {
                check();
                if (options.device().startsWith("gpu")) {
                    Workers.await(loading);
                }
                try (DirectoryLock lock = DirectoryLock.claim(directory)) {
                    return train(resumed(lock.directory()), loading, workers);
                }
            } finally {
                // The JVM must not exit while the native library is half unpacked or half loaded.
                loading.exceptionally(unused -> Device.cpu()).join();
            }
        }
    }

    private void check() {
        if ((configuration.architecture().type() == Architecture.Type.CUSTOM) != (options.block() != null)) {
            throw configuration
                    .source()
                    .get("network")
                    .error("a custom network is a DJL block, given through the Java API");
        }
        configuration.outline();
        Model earlier = options.warmStart();
        if (earlier != null
                && (earlier.isCustom()
                        || earlier.problem().isFinite()
                                != configuration.problem().isFinite()
                        || !Axis.names(earlier.problem().states())
                                .equals(Axis.names(configuration.problem().states())))) {
            throw new InputException(
                    "--warm-start needs a built-in network, with the same states in the same order, and the same kind of horizon");
        }
    }

    private @Nullable State resumed(Path folder) {
        boolean checkpointed = Files.exists(folder.resolve(Checkpoint.FILE));
        seed = options.seed() == null ? 0 : options.seed();
        if (options.existing() == RunOptions.Existing.RESUME && checkpointed) {
            Checkpoint checkpoint = Checkpoint.read(directory);
            if (options.seed() != null && checkpoint.seed() != seed) {
                throw new InputException(
                        directory.toString(),
                        "cannot resume with seed " + seed + ": the run has seed " + checkpoint.seed());
            }
            seed = checkpoint.seed();
            return checkpoint.state(configuration);
        }
        if (options.existing() != RunOptions.Existing.OVERWRITE
                && (checkpointed || Files.exists(folder.resolve(Model.FILE)))) {
            throw new InputException(
                    directory.toString(),
                    checkpointed
                            ? "already holds a model; pass --resume to go on with it, --overwrite to replace it, or another --out"
                            : "already holds a model, with no checkpoint to resume from; pass --overwrite to replace it, or another --out");
        }
        return null;
    }

    private Model train(@Nullable State resumed, CompletableFuture<Device> loading, Workers workers) {
        Plant plant = resumed != null ? resumed.current().network().plant() : configuration.analyse();
        Model earlier = options.warmStart();
        Job job = new Job(
                plant,
                configuration.architecture(),
                configuration.settings(),
                seed,
                options.block(),
                earlier == null ? null : earlier.iterate());
        Judge judge = new Judge(job, workers);
        try (Trainer trainer = new Trainer(job, loading, workers, new Saver(workers))) {
            Trainer.Result result = trainer.run(resumed);
            Iterate chosen = judge.choose(result.state());
            if (chosen == null) {
                throw new Failure(judge.nothing(result.stop()));
            }
            ValueFunction value = trainer.valueOf(chosen);
            Model model = model(chosen, judge.verdict(result, chosen, value), result.state());
            AtomicFile.write(directory.resolve(Model.FILE), model.text());
            AtomicFile.write(directory.resolve("history.csv"), model.historyCsv());
            new RunReport(model, Policy.of(plant, value), workers).write(directory);
            return model;
        }
    }

    private Model model(Iterate iterate, Verdict verdict, State state) {
        return new Model(configuration, iterate, verdict, state.history(), provenance(seed, device));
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
        private final Workers workers;
        private @Nullable CompletableFuture<Boolean> fonts;

        Saver(Workers workers) {
            this.workers = workers;
        }

        @Override
        public void deviceChosen(String name) {
            device = name;
            observer.deviceChosen(name);
        }

        @Override
        public void judged(double seconds) {
            reserve = RESERVE + 6 * seconds;
        }

        @Override
        public void iterated(State state) {
            if (state.iteration() > 0) {
                AtomicFile.write(directory.resolve(Checkpoint.FILE), Checkpoint.text(configuration, seed, state));
                if (state.best() != null
                        && state.history().get(state.iteration()).kept()
                        && Judge.hasImproved(state)) {
                    AtomicFile.write(
                            directory.resolve(Model.FILE),
                            model(state.best().iterate(), Verdict.unfinished(), state)
                                    .text());
                }
                fonts = fonts != null ? fonts : workers.start(Pictures::warmUp);
            }
            observer.iterated(state);
        }

        @Override
        public @Nullable Stop interruption() {
            Long deadline = options.deadline();
            return deadline != null && (deadline - System.nanoTime()) / 1e9 < reserve
                    ? Stop.TIME_LIMIT
                    : observer.interruption();
        }
    }
}
