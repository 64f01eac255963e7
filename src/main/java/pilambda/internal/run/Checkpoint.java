package pilambda.internal.run;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.config.Configuration;
import pilambda.internal.controller.FittedNetwork;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Json;
import pilambda.internal.input.Node;
import pilambda.internal.model.ChecksummedJson;
import pilambda.internal.model.Iteration;
import pilambda.internal.model.Model;
import pilambda.internal.model.Stored;
import pilambda.internal.model.StoredAnalysis;
import pilambda.internal.model.StoredNetwork;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Problem;
import pilambda.internal.training.ConvergenceState;
import pilambda.internal.training.Score;
import pilambda.internal.training.TrainingState;

/**
 * A run's state after an iteration as {@code checkpoint.json} holds it, with the seed and configuration that it belongs to.
 *
 * @param seed as text, since many readers of JSON would round it
 * @param fingerprints a digest of each section that shapes the run
 * @param course the state of convergence
 * @param warmStart the model that the run started from, which it may have to go back to; format 1 has none
 */
public record Checkpoint(
        String seed,
        Map<String, String> fingerprints,
        StoredAnalysis analysis,
        StoredNetwork current,
        boolean started,
        @Stored.Omissible @Nullable StoredNetwork best,
        @Stored.Omissible double @Nullable [] bestScore,
        double[] firstScore,
        ConvergenceState course,
        double[] softness,
        List<Stored.Packed> ends,
        Stored.Packed remembered,
        Stored.Packed optimizer,
        List<double[]> history,
        @Stored.Omissible Model.@Nullable Content warmStart) {
    public static final String FILE = "checkpoint.json";

    static Checkpoint of(Configuration configuration, long seed, @Nullable Model warmStart, TrainingState state) {
        TrainingState.Best best = state.standing().best();
        TrainingState.Carryover carryover = state.carryover();
        FittedNetwork current = state.current().fitted();
        return new Checkpoint(
                String.valueOf(seed),
                fingerprints(configuration),
                StoredAnalysis.of(current.network().plant()),
                StoredNetwork.of(current),
                state.current().isPolicy(),
                best == null ? null : StoredNetwork.of(best.fitted()),
                best == null ? null : figures(best.score()),
                figures(state.standing().first()),
                state.convergence(),
                state.current().softness(),
                Arrays.stream(carryover.ends()).map(Stored.Packed::new).toList(),
                new Stored.Packed(Vectors.join(carryover.labels().toArray(double[][]::new))),
                new Stored.Packed(carryover.optimizer()),
                state.history().stream().map(Iteration::toArray).toList(),
                warmStart == null ? null : warmStart.content());
    }

    /** The number of iterations may change, so it is left out. */
    private static Map<String, String> fingerprints(Configuration configuration) {
        Node source = configuration.source();
        Map<String, String> digests = new LinkedHashMap<>();
        digests.put(
                "problem",
                ChecksummedJson.digest(Json.write(source.get("problem").with("name", Node.of(null, "")))));
        for (String key : List.of("network", "training")) {
            digests.put(
                    key,
                    ChecksummedJson.digest(Json.write(Node.of(
                            new TreeMap<>(source.get(key)
                                    .with("iterations", Node.of(null, ""))
                                    .entries()),
                            ""))));
        }
        return digests;
    }

    private static double[] figures(Score score) {
        return new double[] {score.cost(), score.stabilised(), score.failed(), score.valueError(), score.size()};
    }

    private static Score score(double[] figures) {
        Stored.sized("score", figures, 5);
        return new Score(figures[0], figures[1], figures[2], figures[3], figures[4]);
    }

    @Nullable
    Model earlier() {
        return warmStart == null ? null : Model.of(warmStart, Configuration.of(warmStart.configuration(), null, null));
    }

    long seedNumber() {
        try {
            return Long.parseLong(seed);
        } catch (NumberFormatException e) {
            throw new InputException("seed", "expected a whole number");
        }
    }

    /** The state, provided that the configuration is still the one it was made with. */
    TrainingState state(Configuration configuration) {
        fingerprints(configuration).forEach((key, digest) -> {
            if (!digest.equals(fingerprints.get(key))) {
                throw new InputException("cannot resume, because the '" + key
                        + "' section has changed; restore it, or train into a new directory with --warm-start");
            }
        });
        if (history.isEmpty()) {
            throw new InputException("history", "is empty");
        }
        Problem problem = configuration.problem();
        Plant plant = analysis.plant(problem);
        return new TrainingState(
                new TrainingState.Current(
                        current.fitted(plant, started),
                        started,
                        Stored.finite("softness", softness, problem.controls().size())),
                new TrainingState.Standing(
                        score(firstScore),
                        best == null || bestScore == null
                                ? null
                                : new TrainingState.Best(best.fitted(plant, true), score(bestScore))),
                course,
                carryover(problem.pointSize()),
                history.stream().map(Iteration::of).toList());
    }

    private TrainingState.Carryover carryover(int size) {
        int width = 2 * size + 1;
        double[] labels = remembered.values();
        return new TrainingState.Carryover(
                ends.stream()
                        .map(end -> Stored.sized("ends", end.values(), size, 0))
                        .toArray(double[][]::new),
                IntStream.range(0, labels.length / width)
                        .mapToObj(k -> Arrays.copyOfRange(labels, k * width, (k + 1) * width))
                        .toList(),
                optimizer.values());
    }
}
