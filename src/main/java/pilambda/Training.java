package pilambda;

import ai.djl.nn.Block;
import ai.djl.training.listener.TrainingListener;
import ai.djl.training.optimizer.Optimizer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.config.Configuration;
import pilambda.internal.config.JavaProblem;
import pilambda.internal.input.Build;
import pilambda.internal.input.Failure;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.input.Yaml;
import pilambda.internal.model.Model;
import pilambda.internal.model.StopReason;
import pilambda.internal.model.Verdict;
import pilambda.internal.network.UserCode;
import pilambda.internal.run.Run;
import pilambda.internal.run.RunOptions;
import pilambda.internal.run.TimeBudget;
import pilambda.internal.training.Listener;
import pilambda.internal.training.TrainingState;
import pilambda.problem.ControlProblem;

/**
 * Trains a controller, as the {@code train} command does. Bad input throws {@link IllegalArgumentException}, and any
 * other failure {@link IllegalStateException}.
 *
 * <p>Using this class sets the system properties that keep DJL from contacting the network.
 */
public final class Training {
    static {
        Build.keepDjlOffline();
    }

    private final @Nullable Path file;
    private final @Nullable ControlProblem problem;
    private final List<String> changes = new ArrayList<>();
    private @Nullable Supplier<Block> block;
    private @Nullable Supplier<Optimizer> optimizer;
    private final List<TrainingListener> listeners = new ArrayList<>();
    private Consumer<TrainingProgress> follower = progress -> {};
    private BooleanSupplier stop = () -> false;
    private @Nullable Long seed;
    private @Nullable Duration limit;
    private double gap;
    private int threads = Runtime.getRuntime().availableProcessors();
    private String device = "auto";
    private RunOptions.Existing existing = RunOptions.Existing.REFUSE;

    private Training(@Nullable Path file, @Nullable ControlProblem problem) {
        this.file = file;
        this.problem = problem;
    }

    /** Starts from a configuration file. */
    public static Training of(Path configuration) {
        return new Training(configuration, null);
    }

    /** Starts from a problem written in Java, with default settings. */
    public static Training of(ControlProblem problem) {
        return new Training(null, problem);
    }

    /** Changes a setting, as {@code --set} does: the key is a dotted path, and the value is YAML. */
    public Training set(String key, String value) {
        changes.add(key + "=" + value);
        return this;
    }

    /**
     * Uses a network of the caller's own. Each call of the supplier must give a new block that maps (batch, features) to
     * (batch, 1), row by row, and can be differentiated twice. The features are the scaled states, with each angle's sine
     * and cosine. The block is anchored, unless {@code network.form} is set after this call, and runs in inference mode.
     */
    public Training network(Supplier<Block> network) {
        block = network;
        return set("network", "{type: custom}");
    }

    /**
     * Fits with a DJL optimiser of the caller's own, with the steps and batches of {@code training.optimizer: adam}. The
     * supplier is asked for a new one at the start of each fit.
     */
    public Training optimizer(Supplier<Optimizer> supplier) {
        optimizer = supplier;
        return set("training.optimizer", "adam");
    }

    /** Adds DJL listeners. To them the run is one training, and each policy iteration's fit is an epoch. */
    public Training listeners(TrainingListener... more) {
        listeners.addAll(List.of(more));
        return this;
    }

    /** Adds an action for the end of each policy iteration, once that is saved. It runs on the thread that called {@link #run}. */
    public Training onIteration(Consumer<TrainingProgress> action) {
        follower = follower.andThen(action);
        return this;
    }

    /**
     * Ends the run, as Ctrl-C ends the command, once this is true. {@link #run} then returns the best controller so far. The
     * condition is asked often, from any thread.
     */
    public Training stopWhen(BooleanSupplier condition) {
        stop = condition;
        return this;
    }

    public Training seed(long value) {
        seed = value;
        return this;
    }

    public Training threads(int count) {
        threads = count;
        return this;
    }

    /** One of {@code auto}, {@code cpu}, {@code gpu} and {@code gpu:N}. */
    public Training device(String name) {
        device = name;
        return this;
    }

    /** Counts from the call of {@link #run}. */
    public Training timeLimit(Duration duration) {
        limit = duration;
        return this;
    }

    /** Stops as soon as the cost is within this share of the optimum, such as 0.001 for 0.1%. The problem must have no noise. */
    public Training gap(double share) {
        if (!(share > 0)) {
            throw new InputException("the gap must be positive");
        }
        gap = share;
        return this;
    }

    /** Allows an earlier model in the directory to be replaced. */
    public Training overwrite() {
        existing = RunOptions.Existing.OVERWRITE;
        return this;
    }

    /** Goes on from the directory's checkpoint, if it has one. */
    public Training resume() {
        existing = RunOptions.Existing.RESUME;
        return this;
    }

    /** Trains into a model directory. If the {@link Controller#verdict()} is not good, it is also logged as a warning. */
    public Controller run(Path directory) {
        TimeBudget time = new TimeBudget(
                System.nanoTime(),
                limit == null ? Double.POSITIVE_INFINITY : limit.getSeconds() + limit.getNano() / 1e9);
        Node root = file != null ? Yaml.read(file) : Node.of(Map.of("problem", Map.of()), "configuration");
        Configuration configuration = Configuration.of(Configuration.changed(root, changes), file, problem);
        UserCode code = new UserCode(block, optimizer, List.copyOf(listeners));
        Model model = new Run(
                        configuration,
                        new RunOptions(seed, threads, device, time, gap, existing, null, code),
                        directory,
                        new Observer())
                .execute();
        if (model.verdict().status() == Verdict.Status.FAILED) {
            throw new Failure(model.verdict().remark());
        }
        if (!model.verdict().isGood() && model.verdict().stop() != StopReason.INTERRUPTED) {
            warn(new TrainingVerdict(model).toString());
        }
        Node type = configuration.source().get("problem").get("class");
        return Controller.load(
                directory,
                problem == null && type.isPresent() ? JavaProblem.instantiate(type) : problem,
                code.blockFor(configuration));
    }

    /** The JDK's logger shows a warning even in a program that has set up no logging. */
    private static void warn(String text) {
        System.getLogger("pilambda").log(System.Logger.Level.WARNING, text);
    }

    private final class Observer implements Listener {
        private volatile boolean stopped;

        @Override
        public void warned(String warning) {
            warn(warning);
        }

        @Override
        public void iterated(TrainingState state) {
            follower.accept(new TrainingProgress(
                    state.last(),
                    state.current().fitted().network().analysed().problem().sign()));
        }

        @Override
        public @Nullable StopReason interruption() {
            if (stop.getAsBoolean()) {
                stopped = true;
            }
            return stopped ? StopReason.INTERRUPTED : null;
        }
    }
}
