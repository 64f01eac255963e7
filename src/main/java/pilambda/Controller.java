package pilambda;

import ai.djl.nn.Block;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.controller.FeedbackLaw;
import pilambda.internal.evaluation.Assessment;
import pilambda.internal.export.Export;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.model.Model;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.run.LoadedModel;
import pilambda.problem.ControlProblem;

/**
 * A trained feedback law. It is thread-safe, and runs in plain Java, without PyTorch, unless its block cannot be traced.
 *
 * <p>States and controls are arrays in the order of {@link #stateNames()} and {@link #controlNames()}. The time matters
 * only with a finite horizon, and is 0 where it is left out. Bad input throws {@link IllegalArgumentException}.
 */
public final class Controller {
    private final LoadedModel loaded;
    private final Problem problem;
    private final ThreadLocal<FeedbackLaw> laws;

    private Controller(LoadedModel loaded) {
        this.loaded = loaded;
        problem = loaded.model().problem();
        laws = ThreadLocal.withInitial(loaded.laws());
    }

    /** Opens a model directory. No code in it is run. */
    public static Controller load(Path directory) {
        return load(directory, null, null);
    }

    /**
     * Opens a model that was trained with Java code, which the caller provides again.
     *
     * @param problem the problem, or null if it came from a file
     * @param network what was given to {@link Training#network}; needed only if the model holds no graph of the block
     */
    public static Controller load(Path directory, @Nullable ControlProblem problem, @Nullable Supplier<Block> network) {
        Model model = Model.read(directory, unused -> problem);
        return new Controller(network == null ? LoadedModel.of(model) : LoadedModel.of(model, network));
    }

    /** What training concluded about this controller. */
    public TrainingVerdict verdict() {
        return new TrainingVerdict(loaded.model());
    }

    /**
     * Measures the controller, as the {@code evaluate} command does.
     *
     * @param reference a table of starts with their optimal values, or null
     * @return that command's single figures by their JSON keys, such as {@code cost} and {@code gap}; NaN where there is none
     */
    public Map<String, Double> evaluate(@Nullable Path reference) {
        return loaded.assess(
                        Assessment.DEFAULT_STARTS,
                        reference,
                        Runtime.getRuntime().availableProcessors())
                .numbers();
    }

    /**
     * Writes the whole feedback law, as the {@code export} command does.
     *
     * @param format a value of that command's {@code --format}, or {@code c-float} for C in single precision
     * @param name of the files, and the prefix of the C functions
     * @return the files written
     */
    public List<Path> export(String format, String name, Path directory) {
        boolean single = format.equalsIgnoreCase("c-float");
        return Node.of(single ? "c" : format, "format")
                .choice(Export.class, Export.C)
                .write(loaded.model(), name, single, directory);
    }

    public List<String> stateNames() {
        return Axis.names(problem.states());
    }

    public List<String> controlNames() {
        return Axis.names(problem.controls());
    }

    public double[] control(double[] state) {
        double[] control = new double[problem.controls().size()];
        control(0, state, control);
        return control;
    }

    /** Fills {@code control}, and allocates nothing. */
    public void control(double time, double[] state, double[] control) {
        requireLength(control, problem.controls().size(), "control");
        at(time, state).control(control);
    }

    /** The predicted cost, or reward, from this state on. */
    public double value(double[] state) {
        return at(0, state).value();
    }

    /** Returns the value, and fills {@code gradient} with λ. */
    public double value(double time, double[] state, double[] gradient) {
        requireLength(gradient, problem.dimension(), "gradient");
        FeedbackLaw law = at(time, state);
        law.gradient(gradient);
        return law.value();
    }

    private FeedbackLaw at(double time, double[] state) {
        requireLength(state, problem.dimension(), "state");
        return laws.get().at(time, state);
    }

    private static void requireLength(double[] array, int length, String role) {
        if (array.length != length) {
            throw new InputException("the " + role + " must have length " + length + ", but has " + array.length);
        }
    }
}
