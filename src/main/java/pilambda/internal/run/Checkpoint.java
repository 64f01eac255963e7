package pilambda.internal.run;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.actor.ActorForm;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Analysis;
import pilambda.internal.config.Configuration;
import pilambda.internal.config.SettingsReader;
import pilambda.internal.evaluation.Score;
import pilambda.internal.formula.GraphReader;
import pilambda.internal.formula.GraphWriter;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Json;
import pilambda.internal.input.Node;
import pilambda.internal.labels.Label;
import pilambda.internal.legacy.Upgrade;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.model.Iteration;
import pilambda.internal.model.Model;
import pilambda.internal.model.ModelFile;
import pilambda.internal.model.StoredNetwork;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.store.ChecksummedJson;
import pilambda.internal.store.Stored;
import pilambda.internal.store.StoredGraphs;
import pilambda.internal.training.Actor;
import pilambda.internal.training.ConvergenceState;
import pilambda.internal.training.Extremal;
import pilambda.internal.training.Recipe;
import pilambda.internal.training.TrainingState;
import pilambda.internal.training.TrainingTask;
import pilambda.internal.value.FittedNetwork;
import pilambda.internal.value.Network;

/**
 * A run's state after an iteration as {@code checkpoint.json} holds it, with the seed and configuration that it belongs to.
 *
 * @param seed as text, since many readers of JSON would round it
 * @param fingerprints a digest of each section that shapes the run
 * @param recipe the names of the mechanisms in use. Formats 1 to 4 have none, and go on with those that apply today.
 * @param warmStart the file of the model that the run started from, which it may have to go back to; format 1 has none
 * @param optimalControls for each of the extremals, its duration and then the control at each label
 * @param plan see {@link Configuration#planned}
 */
public record Checkpoint(
        String seed,
        Map<String, String> fingerprints,
        @Stored.Omissible @Nullable List<String> recipe,
        StoredNetwork current,
        boolean started,
        @Stored.Omissible @Nullable StoredNetwork best,
        @Stored.Omissible double @Nullable [] bestScore,
        double[] firstScore,
        ConvergenceState convergence,
        double[] softness,

        Stored.Packed optimizer,
        @Stored.Omissible @Nullable List<Stored.Packed> extremals,
        @Stored.Omissible @Nullable List<Stored.Packed> optimalControls,
        @Stored.Omissible @Nullable StoredActor actor,
        List<double[]> history,
        @Stored.Omissible @Nullable Node warmStart,
        @Stored.Omissible @Nullable Node plan,
        StoredGraphs graphs) {
    public static final String FILE = "checkpoint.json";

    private static final String CURRENT = "current";
    private static final String BEST = "best";

    /** An {@link Actor} as the file holds it. */
    public record StoredActor(Stored.Packed weights, boolean backedUp, double[] score, int rounds, int stalled) {
        static StoredActor of(Actor actor) {
            return new StoredActor(
                    new Stored.Packed(actor.weights()),
                    actor.backedUp(),
                    figures(actor.score()),
                    actor.rounds(),
                    actor.stalled());
        }

        Actor actor(Network network) {
            return new Actor(
                    Stored.finite("actor", weights.values(), new ActorForm(network).size()),
                    backedUp,
                    Checkpoint.score(score),
                    rounds,
                    stalled);
        }
    }

    static Checkpoint of(Configuration configuration, TrainingTask task, TrainingState state) {
        TrainingState.Best best = state.standing().best();
        TrainingState.Carryover carryover = state.carryover();
        Actor actor = state.standing().actor();
        GraphWriter graphs = StoredGraphs.writer(task.problem());
        StoredNetwork current = StoredNetwork.of(state.current().fitted(), CURRENT, graphs);
        StoredNetwork leader = best == null ? null : StoredNetwork.of(best.fitted(), BEST, graphs);
        Model warmStart = task.warmStart();
        return new Checkpoint(
                String.valueOf(task.seed()),
                fingerprints(configuration),
                task.recipe().mechanisms().names(),
                current,
                state.current().isPolicy(),
                leader,
                best == null ? null : figures(best.score()),
                figures(state.standing().first()),
                state.convergence(),
                state.current().softness(),
                new Stored.Packed(carryover.optimizer()),
                carryover.extremals().isEmpty()
                        ? null
                        : carryover.extremals().stream()
                                .map(one -> packed(one.labels()))
                                .toList(),
                carryover.extremals().isEmpty()
                        ? null
                        : carryover.extremals().stream()
                                .map(Checkpoint::controls)
                                .toList(),
                actor == null ? null : StoredActor.of(actor),
                state.history().stream().map(Iteration::toArray).toList(),
                warmStart == null ? null : Stored.node(ModelFile.of(warmStart)),
                configuration.plan().isPresent() ? configuration.plan() : null,
                StoredGraphs.of(graphs));
    }

    /** The checkpoint in a parsed file of any format, provided that the configuration is still the one it was made with. */
    static Checkpoint read(Node file, Configuration configuration) {
        requireSame(file, configuration);
        return Stored.read(Upgrade.checkpoint(file, configuration.problem()), Checkpoint.class);
    }

    static boolean isOf(Node file, Configuration configuration) {
        return fingerprints(configuration).entrySet().stream()
                .allMatch(entry -> entry.getValue()
                        .equals(file.get("fingerprints").get(entry.getKey()).text("")));
    }

    static void requireSame(Node file, Configuration configuration) {
        fingerprints(configuration).forEach((key, digest) -> {
            if (!digest.equals(file.get("fingerprints").get(key).text(""))) {
                throw file.error("cannot resume, because the '" + key
                        + "' section has changed; restore it, or train into a new directory with --warm-start");
            }
        });
    }

    /** The recipe that the run goes on with. */
    Recipe recipe(Configuration configuration, Analysis analysis) {
        Recipe resolved = recipe == null
                ? Recipe.of(configuration, analysis)
                : Recipe.of(configuration, analysis, Mechanisms.named(recipe));
        return resolved.with(SettingsReader.architecture(current.architecture()));
    }

    /** The number of iterations may change, so it is left out. */
    private static Map<String, String> fingerprints(Configuration configuration) {
        Node source = configuration.source();
        Map<String, String> digests = new LinkedHashMap<>();
        digests.put(
                "problem",
                ChecksummedJson.digest(Json.write(configuration.posed().with("name", Node.of(null, "")))));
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
        return warmStart == null ? null : ModelFile.read(warmStart, unused -> null);
    }

    long seedNumber() {
        try {
            return Long.parseLong(seed);
        } catch (NumberFormatException e) {
            throw new InputException("seed", "expected a whole number");
        }
    }

    /** The state of the run. Its networks are as they were stored, whatever the analysis now says. */
    TrainingState state(AnalysedProblem analysed) {
        if (history.isEmpty()) {
            throw new InputException("history", "is empty");
        }
        Problem problem = analysed.problem();
        GraphReader reader = graphs.reader(problem);
        FittedNetwork fitted = current.fitted(analysed, CURRENT, reader);
        return new TrainingState(
                new TrainingState.Current(
                        fitted,
                        started,
                        Stored.finite("softness", softness, problem.controls().size())),
                new TrainingState.Standing(
                        score(firstScore),
                        best == null || bestScore == null
                                ? null
                                : new TrainingState.Best(best.fitted(analysed, BEST, reader), score(bestScore)),
                        actor == null ? null : actor.actor(fitted.network())),
                convergence,
                new TrainingState.Carryover(optimizer.values(), extremals(problem)),
                history.stream().map(Iteration::of).toList());
    }

    private List<Extremal> extremals(Problem problem) {
        List<Stored.Packed> all = extremals == null ? List.of() : extremals;
        if ((optimalControls != null || actor != null)
                && (optimalControls == null || optimalControls.size() != all.size())) {
            throw new InputException("optimal_controls", "expected one for each of the extremals");
        }
        return IntStream.range(0, all.size())
                .mapToObj(k -> extremal(
                        labels(all.get(k), problem.pointSize()),
                        optimalControls == null ? null : optimalControls.get(k),
                        problem.controls().size()))
                .filter(one -> !one.labels().isEmpty())
                .toList();
    }

    /** A file from before the actor has no controls. */
    private static Extremal extremal(List<Label> labels, Stored.@Nullable Packed controls, int p) {
        double[] numbers = controls == null
                ? new double[1]
                : Stored.sized("optimal_controls", controls.values(), 1 + p * labels.size(), 1);
        return new Extremal(
                labels,
                IntStream.range(0, (numbers.length - 1) / p)
                        .mapToObj(k -> Arrays.copyOfRange(numbers, 1 + k * p, 1 + (k + 1) * p))
                        .toList(),
                numbers[0]);
    }

    private static Stored.Packed controls(Extremal extremal) {
        return new Stored.Packed(Vectors.join(
                new double[] {extremal.duration()},
                Vectors.join(extremal.controls().toArray(double[][]::new))));
    }

    private static Stored.Packed packed(List<Label> labels) {
        return new Stored.Packed(
                Vectors.join(labels.stream().map(Label::toArray).toArray(double[][]::new)));
    }

    private static List<Label> labels(Stored.Packed packed, int size) {
        int width = Label.width(size);
        double[] numbers = packed.values();
        return IntStream.range(0, numbers.length / width)
                .mapToObj(k -> Label.of(Arrays.copyOfRange(numbers, k * width, (k + 1) * width)))
                .toList();
    }
}
