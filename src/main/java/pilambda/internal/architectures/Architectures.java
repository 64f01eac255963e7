package pilambda.internal.architectures;

import ai.djl.ndarray.NDArray;
import ai.djl.nn.Activation;
import ai.djl.nn.Block;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import pilambda.internal.problem.Axis;
import pilambda.internal.value.Architecture;
import pilambda.internal.value.Network;
import pilambda.internal.value.NetworkForm;

/** Makes the blocks of a network. */
public final class Architectures {
    private Architectures() {}

    /**
     * A new block for one of a network's roles.
     *
     * @param custom makes the user's own block, and is asked only if the architecture is that
     */
    public static Block block(Network network, NetworkForm.Role role, Supplier<Block> custom) {
        int inputs = network.inputSize(role);
        return switch (role) {
            case HESSIAN -> quadratic(network, inputs);
            case POSITIVE_HESSIAN -> new SumOfSquares(inputs);
            case ADDITIVE -> new Additive(inputs);
            case BODY -> body(network, inputs, custom);
        };
    }

    private static Block body(Network network, int inputs, Supplier<Block> custom) {
        Architecture architecture = network.architecture();
        List<Integer> widths = architecture.hidden();
        UnaryOperator<NDArray> activation = x -> activated(architecture.activation(), x);
        return switch (architecture.type()) {
            case MLP -> new Mlp(inputs, widths, activation, false);
            case RESNET -> new Mlp(inputs, widths, activation, true);
            case DGM -> new Dgm(inputs, widths.get(0), widths.size(), activation);
            case ICNN -> new Icnn(inputs, widths);
            case RBF -> new Rbf(inputs, angles(network), architecture.modes());
            case QUADRATIC -> quadratic(network, inputs);
            case CUSTOM -> Initialisation.applied(custom.get());
        };
    }

    private static Block quadratic(Network network, int inputs) {
        return new QuadraticForm(
                inputs,
                network.form().traits().clocks(),
                network.analysed().termination().hasGoal());
    }

    private static NDArray activated(Architecture.Activation kind, NDArray x) {
        return switch (kind) {
            case TANH -> x.tanh();
            case SILU -> x.mul(Activation.sigmoid(x));
            case SOFTPLUS -> Activation.softPlus(x);
            case SIGMOID -> Activation.sigmoid(x);
            case SIN -> x.sin();
            case AUTO -> throw new IllegalStateException("the architecture has not been sized");
        };
    }

    private static int angles(Network network) {
        return (int) network.analysed().problem().layout().variables().stream()
                .filter(Axis::periodic)
                .count();
    }
}
