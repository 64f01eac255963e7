package pilambda.internal.config;

import java.util.List;
import org.jspecify.annotations.Nullable;
import pilambda.internal.characteristics.Rule;
import pilambda.internal.controller.Architecture;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;
import pilambda.internal.problem.Problem;
import pilambda.internal.training.Settings;

/** Reads the {@code network} and {@code training} sections, and holds their defaults. */
public final class SettingsReader {
    private static final double AUTOMATIC = Double.NaN;

    private SettingsReader() {}

    public static Architecture architecture(Node section) {
        section.allow("type", "hidden", "activation", "modes");
        Architecture defaults =
                Architecture.of(section.get("type").choice(Architecture.Type.class, Architecture.Type.ANCHORED));
        Node hidden = section.get("hidden");
        List<Integer> widths = (hidden.isList()
                        ? hidden.items()
                        : hidden.isPresent() ? List.of(hidden) : List.<Node>of())
                .stream().map(width -> width.whole(1, Limits.LAYER_WIDTH)).toList();
        if (widths.size() > Limits.LAYERS) {
            throw hidden.error("more layers than the limit of " + Limits.LAYERS);
        }
        int modes = section.get("modes").whole(1, Limits.LAYER_WIDTH, 0);
        // Keys of another type are checked and then left out, so that a sweep can vary the type alone.
        return new Architecture(
                defaults.type(),
                defaults.hasLayers() ? widths : List.of(),
                section.get("activation").choice(Architecture.Activation.class, defaults.activation()),
                defaults.type() == Architecture.Type.RBF ? modes : 0);
    }

    /** The section that {@link #architecture} reads back as this. */
    public static Node section(Architecture architecture) {
        boolean layers = architecture.hasLayers();
        return Node.mapping(
                "type",
                Node.word(architecture.type()),
                "hidden",
                layers ? architecture.hidden() : null,
                "activation",
                layers ? Node.word(architecture.activation()) : null,
                "modes",
                architecture.modes() > 0 ? architecture.modes() : null);
    }

    static Settings settings(Node section, ProblemReader reader) {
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
        return new Settings(
                section.get("rule").choice(Rule.class, Rule.EXACT),
                section.get("mu").number(0, 1, 0.5),
                section.get("trajectories").whole(1, 1_000_000, 0),
                section.get("iterations").whole(1, 100_000, 0),
                section.get("steps").whole(1, 10_000_000, 0),
                section.get("optimizer").choice(Settings.Method.class, Settings.Method.AUTO),
                section.get("learning_rate").number(1e-12, 1e3, AUTOMATIC),
                section.get("batch").whole(1, 100_000_000, 0),
                section.get("precision").choice(Settings.Precision.class, Settings.Precision.AUTO),
                section.get("loss").choice(Settings.Weighting.class, Settings.Weighting.ROBUST),
                section.get("sampling").choice(Settings.Sampling.class, Settings.Sampling.ADAPTIVE),
                section.get("safeguard").flag(true),
                section.get("riccati").flag(true),
                section.get("damping").number(0, 1e12, AUTOMATIC),
                section.get("smoothing").number(0, 10, 0.05),
                section.get("tolerance").number(1e-12, 0.1, AUTOMATIC),
                section.get("reach").number(0.1, 1e3, AUTOMATIC),
                initialPolicy(section.get("initial_policy"), reader));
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
