package pilambda.internal.controller;

import java.util.Collections;
import java.util.List;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Op;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/**
 * The {@code network} section of a configuration.
 *
 * @param hidden the layers' widths; none leaves them to the dimension
 * @param modes the number of radial basis functions; 0 leaves it to the dimension
 */
public record Architecture(Type type, List<Integer> hidden, Activation activation, int modes) {
    /** The kinds of value network. {@code CUSTOM} is a DJL block that comes through the Java API. */
    public enum Type {
        ANCHORED,
        POSITIVE,
        MLP,
        RESNET,
        RBF,
        QUADRATIC,
        CUSTOM
    }

    /** Activations with two continuous derivatives, since the loss differentiates a gradient. */
    public enum Activation {
        AUTO,
        TANH,
        SILU,
        SOFTPLUS,
        SIGMOID,
        SIN;

        Expr apply(Expr x) {
            return this == SILU ? x.times(x.apply(Op.SIGMOID)) : x.apply(Op.valueOf(name()));
        }
    }

    public static Architecture of(Type type) {
        return new Architecture(type, List.of(), Activation.AUTO, 0);
    }

    public boolean hasLayers() {
        return type != Type.RBF && type != Type.QUADRATIC && type != Type.CUSTOM;
    }

    /**
     * This architecture with its open choices made for a problem. Bounded controls give the value cliffs and plateaus,
     * which suit tanh and need more units. With free controls it is smooth and grows like a polynomial, which suits SiLU.
     */
    public Architecture sizedFor(Problem problem) {
        int d = problem.pointSize();
        boolean saturates = problem.controls().stream().anyMatch(Axis::isBounded);
        int width = Math.min(512, Math.max(saturates || d > 6 ? 48 : 32, 16 * ((5 * d / 2 + 15) / 16)));
        return new Architecture(
                type,
                hidden.isEmpty() && hasLayers() ? Collections.nCopies(d <= 16 ? 3 : 2, width) : hidden,
                activation != Activation.AUTO || !hasLayers()
                        ? activation
                        : saturates ? Activation.TANH : Activation.SILU,
                modes == 0 && type == Type.RBF ? Math.min(400, 50 + 25 * d) : modes);
    }

    public String describe() {
        return Node.word(type)
                + (hasLayers()
                        ? " " + hidden + " " + Node.word(activation)
                        : type == Type.RBF ? " with " + Words.count(modes, "mode") : "");
    }
}
