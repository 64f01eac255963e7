package pilambda.internal.compare;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.store.ChecksummedJson;

/**
 * What one run of a sweep came to.
 *
 * @param status {@code ok}, {@code fallback}, {@code failed}, {@code diverged} or {@code error}
 * @param figures by the names in {@link #FIGURES}; those that the run has none for are missing
 * @param curve the residual at each iteration
 */
record Row(Trial trial, String status, String remark, Map<String, Double> figures, double[] curve) {
    static final String FILE = "result.json";
    static final List<String> FIGURES = List.of(
            "residual",
            "cost",
            "lqr_cost",
            "stabilised",
            "successes",
            "parameters",
            "iterations",
            "seconds",
            "latency_us");

    double figure(String name) {
        return figures.getOrDefault(name, Double.NaN);
    }

    boolean isUsable() {
        return status.equals("ok") || status.equals("fallback");
    }

    String text() {
        return ChecksummedJson.text(Node.mapping(
                "fingerprint",
                trial.fingerprint(),
                "status",
                status,
                "remark",
                remark,
                "figures",
                new TreeMap<>(figures),
                "curve",
                curve));
    }

    /** The saved result of a trial, or null if there is none. */
    static @Nullable Row read(Path folder, Trial trial) {
        if (!Files.exists(folder.resolve(FILE))) {
            return null;
        }
        Node root = ChecksummedJson.read(folder.resolve(FILE));
        if (!root.get("fingerprint").text().equals(trial.fingerprint())) {
            throw new InputException(
                    folder.toString(),
                    "holds a run with other settings, so the sweep has changed; choose another --out");
        }
        Map<String, Double> figures = new HashMap<>();
        root.get("figures").entries().forEach((name, value) -> figures.put(name, value.number()));
        return new Row(
                trial,
                root.get("status").text(),
                root.get("remark").text(""),
                figures,
                root.get("curve").numbers());
    }
}
