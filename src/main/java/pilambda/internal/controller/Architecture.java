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
    /** Widths are multiples of this, which fills whole vector registers. */
    private static final int WIDTH_STEP = 16;

    /** The least width for a smooth value, and for one with cliffs. */
    private static final int SMOOTH_WIDTH = 32;

    private static final int CLIFF_WIDTH = 48;

    /** A first layer needs a pair of units for each input to bend it both ways, and some to mix inputs. */
    private static final double UNITS_PER_INPUT = 2.5;

    /** Beyond this many inputs, the narrowest layer has under five units for each, too few for products of inputs. */
    private static final int SMOOTH_WIDTH_INPUTS = SMOOTH_WIDTH / 5;

    /** A step costs the square of the width for each layer, so wide networks get two layers, and none is wider than this. */
    private static final int WIDEST = 512;

    private static final int DEEP_INPUTS = 16;

    /** Radial modes: no number of them covers many dimensions, so it grows only linearly, and is capped for speed. */
    private static final int BASE_MODES = 50;

    private static final int MODES_PER_INPUT = 25;
    private static final int MOST_MODES = 400;

    /** The kinds of value network. {@code CUSTOM} is a DJL block that comes through the Java API. */
    public enum Type {
        ANCHORED,
        POSITIVE,
        MLP,
        RESNET,
        RBF,
        QUADRATIC,
        CUSTOM;

        /** Whether what is known at a steady state is built in. */
        boolean isAnchored() {
            return this == ANCHORED || this == POSITIVE;
        }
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
            return switch (this) {
                case TANH -> x.apply(Op.TANH);
                case SILU -> x.times(x.apply(Op.SIGMOID));
                case SOFTPLUS -> x.apply(Op.SOFTPLUS);
                case SIGMOID -> x.apply(Op.SIGMOID);
                case SIN -> x.apply(Op.SIN);
                case AUTO -> throw new IllegalStateException("the architecture has not been sized");
            };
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
        int least = saturates || d > SMOOTH_WIDTH_INPUTS ? CLIFF_WIDTH : SMOOTH_WIDTH;
        int wanted = ((int) (UNITS_PER_INPUT * d) + WIDTH_STEP - 1) / WIDTH_STEP * WIDTH_STEP;
        int width = Math.min(WIDEST, Math.max(least, wanted));
        return new Architecture(
                type,
                hidden.isEmpty() && hasLayers() ? Collections.nCopies(d <= DEEP_INPUTS ? 3 : 2, width) : hidden,
                activation != Activation.AUTO || !hasLayers()
                        ? activation
                        : saturates ? Activation.TANH : Activation.SILU,
                modes == 0 && type == Type.RBF ? Math.min(MOST_MODES, BASE_MODES + MODES_PER_INPUT * d) : modes);
    }

    public String describe() {
        return Node.word(type)
                + (hasLayers()
                        ? " " + hidden + " " + Node.word(activation)
                        : type == Type.RBF ? " with " + Words.count(modes, "mode") : "");
    }
}
