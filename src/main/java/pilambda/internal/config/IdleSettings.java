package pilambda.internal.config;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import pilambda.internal.input.Node;
import pilambda.internal.survey.Structure;

/** Finds the training settings that a user gave, and that can have no effect on this problem. */
public final class IdleSettings {
    private IdleSettings() {}

    /** A warning for each. They are no errors, so that a sweep can vary one setting and leave the others. */
    public static List<String> warnings(Configuration configuration, Structure structure) {
        Map<String, String> reasons = new LinkedHashMap<>();
        if (configuration.problem().hasNoise()) {
            reasons.put("rule", "under noise the labels come from sample paths");
            reasons.put("tolerance", "under noise the steps follow the size of the noise");
        }
        if (configuration.settings().fit().optimizer() == Settings.Method.LBFGS) {
            reasons.put("learning_rate", "lbfgs finds its own step");
            reasons.put("batch", "lbfgs uses all the labels in each step");
        }
        if (!structure.jumps()) {
            reasons.put("smoothing", "no control is bang-bang");
        }
        if (configuration.settings().start().formula() != null
                && configuration.source().get("training").get("riccati").flag(false)) {
            reasons.put("riccati", "training.initial_policy replaces the Riccati solution");
        }
        Node section = configuration.source().get("training");
        return reasons.entrySet().stream()
                .filter(reason -> section.get(reason.getKey()).isPresent())
                .map(reason -> "training." + reason.getKey() + " has no effect, because " + reason.getValue() + ".")
                .toList();
    }
}
