package pilambda;

import ai.djl.nn.Block;
import java.lang.ref.Cleaner;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import pilambda.internal.controller.FeedbackLaw;
import pilambda.internal.controller.ValueFunction;
import pilambda.internal.input.InputException;
import pilambda.internal.model.Model;
import pilambda.internal.network.AutogradValue;
import pilambda.internal.network.ValueBlock;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.problem.ControlProblem;

/**
 * A trained feedback law. It is thread-safe, and with a built-in network it runs in plain Java, without PyTorch.
 *
 * <p>States and controls are arrays in the order of {@link #stateNames()} and {@link #controlNames()}. The time matters
 * only with a finite horizon, and is 0 where it is left out. Bad input throws {@link IllegalArgumentException}.
 */
public final class Controller {
    private final Problem problem;
    private final ThreadLocal<FeedbackLaw> laws;

    private Controller(Model model, ValueFunction value) {
        problem = model.problem();
        laws = ThreadLocal.withInitial(FeedbackLaw.factory(model.plant(), model.law(), value));
    }

    /** Opens a model directory. No code in it is run. */
    public static Controller load(Path directory) {
        return load(directory, null, null);
    }

    /**
     * Opens a model that was trained with Java code, which the caller provides again.
     *
     * @param problem the problem, or null if it came from a file
     * @param network what was given to {@link Training#network}, or null for a built-in network
     */
    public static Controller load(Path directory, @Nullable ControlProblem problem, @Nullable Supplier<Block> network) {
        Model model = Model.read(directory, unused -> problem);
        if (network == null || !model.isCustom()) {
            return new Controller(model, model.frozen());
        }
        ValueBlock block = ValueBlock.onHost(model.fitted().network(), network);
        ValueFunction value = new AutogradValue(
                model.fitted().network(), block, model.fitted().weights());
        Native.CLEANER.register(value, block::close);
        return new Controller(model, value);
    }

    /** Frees a custom block once nothing uses it. */
    private static final class Native {
        static final Cleaner CLEANER = Cleaner.create();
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
