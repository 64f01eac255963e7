package pilambda.internal.legacy;

import java.util.List;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;

/** The {@code network} section of a stored network, in which every size is given. */
record Architecture(Type type, Form form, List<Integer> hidden, Activation activation, int modes) {
    /** The kinds of block. */
    enum Type {
        MLP,
        RESNET,
        DGM,
        ICNN,
        RBF,
        QUADRATIC,
        CUSTOM
    }

    /** What is built around the block. */
    enum Form {
        ANCHORED,
        POSITIVE,
        PLAIN
    }

    /** The activations of layers. */
    enum Activation {
        AUTO,
        TANH,
        SILU,
        SOFTPLUS,
        SIGMOID,
        SIN
    }

    /** Formats 1 and 2 name no form. There, the types "anchored" and "positive" stand for layers in that form, and all others are plain. */
    static Architecture of(Node section) {
        Node type = section.require("type");
        boolean namesForm = List.of("anchored", "positive").contains(type.text());
        Node hidden = section.get("hidden");
        return new Architecture(
                namesForm ? Type.MLP : type.choice(Type.class, Type.MLP),
                (namesForm ? type : section.get("form")).choice(Form.class, Form.PLAIN),
                hidden.isPresent()
                        ? hidden.items().stream()
                                .map(width -> width.whole(1, Limits.LAYER_WIDTH))
                                .toList()
                        : List.of(),
                section.get("activation").choice(Activation.class, Activation.AUTO),
                section.get("modes").whole(1, Limits.LAYER_WIDTH, 0));
    }

    boolean isCustom() {
        return type == Type.CUSTOM;
    }
}
