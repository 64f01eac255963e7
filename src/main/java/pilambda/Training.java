package pilambda;

import ai.djl.nn.Block;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.config.Configuration;
import pilambda.internal.config.JavaProblem;
import pilambda.internal.input.Build;
import pilambda.internal.input.Failure;
import pilambda.internal.input.Node;
import pilambda.internal.input.Yaml;
import pilambda.internal.model.Model;
import pilambda.internal.model.Verdict;
import pilambda.internal.run.Run;
import pilambda.internal.run.RunOptions;
import pilambda.internal.run.TimeBudget;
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
    private @Nullable Long seed;
    private @Nullable Duration limit;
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
     * and cosine.
     */
    public Training network(Supplier<Block> network) {
        block = network;
        return set("network", "{type: custom}");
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

    /** Trains into a model directory. */
    public Controller run(Path directory) {
        TimeBudget time = new TimeBudget(
                System.nanoTime(),
                limit == null ? Double.POSITIVE_INFINITY : limit.getSeconds() + limit.getNano() / 1e9);
        Node root = file != null ? Yaml.read(file) : Node.of(Map.of("problem", Map.of()), "configuration");
        Configuration configuration = Configuration.of(Configuration.changed(root, changes), file, problem);
        Model model = new Run(
                        configuration,
                        new RunOptions(seed, threads, device, time, existing, null, block),
                        directory,
                        state -> {})
                .execute();
        if (model.verdict().status() == Verdict.Status.FAILED) {
            throw new Failure(model.verdict().remark());
        }
        Node type = configuration.source().get("problem").get("class");
        return Controller.load(
                directory, problem == null && type.isPresent() ? JavaProblem.instantiate(type) : problem, block);
    }
}
