package pilambda.internal.config;

import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;
import pilambda.internal.labels.Rule;
import pilambda.internal.problem.Problem;
import pilambda.internal.value.Architecture;

/** Reads the {@code network} and {@code training} sections, and holds their defaults. */
public final class SettingsReader {
    /** Values and gradients count alike. */
    private static final double MU = 0.5;

    /** A switch this narrow costs about the square of its width, and still gives labels a slope to follow. */
    private static final double SMOOTHING = 0.05;

    /** The values of {@code network.type}: a block, with the form that it has unless {@code network.form} says otherwise. */
    private enum NetworkChoice {
        ANCHORED(Architecture.Type.MLP, Architecture.Form.ANCHORED),
        POSITIVE(Architecture.Type.MLP, Architecture.Form.POSITIVE),
        MLP(Architecture.Type.MLP, Architecture.Form.PLAIN),
        RESNET(Architecture.Type.RESNET, Architecture.Form.PLAIN),
        DGM(Architecture.Type.DGM, Architecture.Form.PLAIN),
        ICNN(Architecture.Type.ICNN, Architecture.Form.PLAIN),
        RBF(Architecture.Type.RBF, Architecture.Form.PLAIN),
        QUADRATIC(Architecture.Type.QUADRATIC, Architecture.Form.PLAIN),
        CUSTOM(Architecture.Type.CUSTOM, Architecture.Form.ANCHORED);

        private final Architecture.Type type;
        private final Architecture.Form form;

        NetworkChoice(Architecture.Type type, Architecture.Form form) {
            this.type = type;
            this.form = form;
        }
    }

    private enum OptimizerChoice {
        AUTO,
        SOAP,
        ADAM,
        LBFGS
    }

    private enum Precision {
        AUTO,
        FLOAT32,
        FLOAT64
    }

    private SettingsReader() {}

    public static Architecture architecture(Node section) {
        section.allow("type", "form", "hidden", "activation", "modes", "class");
        String className = section.get("class").text("");
        NetworkChoice choice = section.get("type")
                .choice(NetworkChoice.class, className.isEmpty() ? NetworkChoice.ANCHORED : NetworkChoice.CUSTOM);
        Node hidden = section.get("hidden");
        List<Integer> widths = (hidden.isList()
                        ? hidden.items()
                        : hidden.isPresent() ? List.of(hidden) : List.<Node>of())
                .stream().map(width -> width.whole(1, Limits.LAYER_WIDTH)).toList();
        if (widths.size() > Limits.LAYERS) {
            throw hidden.error("more layers than the limit of " + Limits.LAYERS);
        }
        int modes = section.get("modes").whole(1, Limits.LAYER_WIDTH, 0);
        if (choice == NetworkChoice.DGM && widths.stream().distinct().count() > 1) {
            throw hidden.error("the gates of a dgm network need layers of one width");
        }
        Architecture.Activation activation =
                section.get("activation").choice(Architecture.Activation.class, Architecture.Activation.AUTO);
        // Keys of another type are checked and then left out, so that a sweep can vary the type alone.
        return new Architecture(
                choice.type,
                section.get("form").choice(Architecture.Form.class, choice.form),
                choice.type.hasLayers() ? widths : List.of(),
                choice.type.hasLayers() ? activation : Architecture.Activation.AUTO,
                choice == NetworkChoice.RBF ? modes : 0,
                choice == NetworkChoice.CUSTOM ? className : "");
    }

    /** The section that {@link #architecture} reads back as this. */
    public static Node section(Architecture architecture) {
        boolean layers = architecture.type().hasLayers();
        return Node.mapping(
                "type",
                Node.word(architecture.type()),
                "form",
                Node.word(architecture.form()),
                "class",
                architecture.className().isEmpty() ? null : architecture.className(),
                "hidden",
                layers ? architecture.hidden() : null,
                "activation",
                layers ? Node.word(architecture.activation()) : null,
                "modes",
                architecture.modes() > 0 ? architecture.modes() : null);
    }

    static Settings settings(Node section, Architecture architecture, ProblemReader reader) {
        section.allow(
                "rule",
                "mu",
                "trajectories",
                "iterations",
                "steps",
                "optimizer",
                "learning_rate",
                "batch",
                "precision",
                "loss",
                "sampling",
                "safeguard",
                "riccati",
                "damping",
                "smoothing",
                "tolerance",
                "reach",
                "initial_policy");
        Expr formula = initialPolicy(section.get("initial_policy"), reader);
        if (formula != null) {
            reader.noises().requireNone(formula, section.get("initial_policy"));
        }
        return new Settings(
                new Settings.Loop(
                        count(section.get("iterations"), 100_000),
                        section.get("safeguard").flag(true)),
                new Settings.Start(section.get("riccati").flag(true) && formula == null, formula),
                labelling(section),
                fitting(section, architecture));
    }

    private static Settings.Labelling labelling(Node section) {
        return new Settings.Labelling(
                section.get("rule").choice(Rule.class, Rule.EXACT),
                section.get("sampling").choice(Settings.Sampling.class, Settings.Sampling.ADAPTIVE),
                count(section.get("trajectories"), 1_000_000),
                number(section.get("damping"), 0, 1e12),
                section.get("smoothing").number(0, 10, SMOOTHING),
                number(section.get("tolerance"), 1e-12, 0.1),
                number(section.get("reach"), 0.1, 1e3));
    }

    private static Settings.Fitting fitting(Node section, Architecture architecture) {
        Settings.Method method = switch (section.get("optimizer").choice(OptimizerChoice.class, OptimizerChoice.AUTO)) {
            // A quadratic form is a small convex fit, which L-BFGS solves to the last digit.
            case AUTO ->
                architecture.type() == Architecture.Type.QUADRATIC ? Settings.Method.LBFGS : Settings.Method.SOAP;
            case SOAP -> Settings.Method.SOAP;
            case ADAM -> Settings.Method.ADAM;
            case LBFGS -> Settings.Method.LBFGS;
        };
        Precision precision = section.get("precision").choice(Precision.class, Precision.AUTO);
        return new Settings.Fitting(
                section.get("mu").number(0, 1, MU),
                section.get("loss").choice(Settings.Weighting.class, Settings.Weighting.ROBUST),
                method,
                precision == Precision.AUTO ? method == Settings.Method.LBFGS : precision == Precision.FLOAT64,
                count(section.get("steps"), 10_000_000),
                count(section.get("batch"), 100_000_000),
                number(section.get("learning_rate"), 1e-12, 1e3));
    }

    private static OptionalInt count(Node node, int most) {
        return node.isPresent() ? OptionalInt.of(node.whole(1, most)) : OptionalInt.empty();
    }

    private static OptionalDouble number(Node node, double least, double most) {
        return node.isPresent() ? OptionalDouble.of(node.number(least, most)) : OptionalDouble.empty();
    }

    private static @Nullable Expr initialPolicy(Node node, ProblemReader reader) {
        if (!node.isPresent()) {
            return null;
        }
        Problem problem = reader.problem();
        Expr policy = reader.controls().formulas(node, reader.scope());
        if (Graphs.depends(policy, problem.control())) {
            throw node.error("a policy is a formula in the states, and cannot use a control");
        }
        return policy.clip(problem.lowerBounds(), problem.upperBounds());
    }
}
