package pilambda.internal.model;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.config.Configuration;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.GraphReader;
import pilambda.internal.formula.GraphWriter;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.law.ControlLaw;
import pilambda.internal.law.LawKind;
import pilambda.internal.legacy.Upgrade;
import pilambda.internal.problem.Problem;
import pilambda.internal.store.ChecksummedJson;
import pilambda.internal.store.Stored;
import pilambda.internal.store.StoredGraphs;
import pilambda.internal.value.FittedNetwork;
import pilambda.problem.ControlProblem;

/** The content of {@code model.json}. The components are the file's keys. */
public record ModelFile(
        Node provenance,
        Verdict verdict,
        Node configuration,
        StoredAnalysis analysis,
        StoredNetwork network,
        LawKind law,
        @Stored.Omissible @Nullable Double hold,
        List<double[]> history,
        StoredGraphs graphs) {
    private static final String NETWORK = "network";

    public static ModelFile of(Model model) {
        ControlLaw law = model.law();
        GraphWriter graphs = StoredGraphs.writer(model.problem())
                .put("value", model.value())
                .put("costate", law.costate())
                .put("control", law.control())
                .put("filter.wanted", law.wanted())
                .put("filter.control", law.filtered());
        StoredAnalysis analysis = StoredAnalysis.of(model.analysed(), graphs);
        StoredNetwork network = StoredNetwork.of(model.fitted(), NETWORK, graphs);
        return new ModelFile(
                model.provenance(),
                model.verdict(),
                model.configuration().source(),
                analysis,
                network,
                law.kind(),
                law.hold() > 0 ? law.hold() : null,
                model.history().stream().map(Iteration::toArray).toList(),
                StoredGraphs.of(graphs));
    }

    /**
     * Opens a model directory.
     *
     * @param code gives the problem, if the model's is a Java class. It gets the class's name, and may return null.
     */
    public static Model read(Path directory, Function<Node, @Nullable ControlProblem> code) {
        Path file = directory.endsWith(Model.FILE) && Files.isRegularFile(directory)
                ? directory
                : directory.resolve(Model.FILE);
        if (!Files.isRegularFile(file)) {
            throw new InputException(
                    directory.toString(),
                    Files.exists(directory)
                            ? "not a model directory: it has no " + Model.FILE + " (train makes one)"
                            : "no such model directory");
        }
        return read(ChecksummedJson.read(file), code);
    }

    /** Opens a model directory whose problem is no Java class. */
    public static Model read(Path directory) {
        return read(directory, unused -> null);
    }

    /** The model in a parsed file of any format. */
    public static Model read(Node root, Function<Node, @Nullable ControlProblem> code) {
        Node type = root.require("configuration").require("problem").get("class");
        Configuration configuration =
                Configuration.of(root.get("configuration"), null, type.isPresent() ? code.apply(type) : null);
        ModelFile content = Stored.read(Upgrade.model(root, configuration.problem()), ModelFile.class);
        return root.placing(() -> content.model(configuration));
    }

    /** The text of a model's file. */
    public static String text(Model model) {
        return Stored.text(of(model));
    }

    private Model model(Configuration parsed) {
        Problem problem = parsed.problem();
        GraphReader reader = graphs.reader(problem);
        AnalysedProblem analysed = analysis.analysed(problem, reader);
        if (law == LawKind.LQR && !analysed.hasLqr()) {
            throw new InputException("law", "there is no Riccati solution");
        }
        FittedNetwork fitted = network.fitted(analysed, NETWORK, reader);
        return new Model(
                parsed,
                fitted,
                fitted.trace().isComplete() ? reader.graph("value", 1, problem.point()) : null,
                finishedLaw(problem, reader),
                verdict,
                history.stream().map(Iteration::of).toList(),
                provenance);
    }

    private ControlLaw finishedLaw(Problem problem, GraphReader reader) {
        int p = problem.controls().size();
        Expr costate = reader.input("costate", problem.costateSize());
        Expr wanted = reader.input("filter.wanted", p);
        return new ControlLaw(
                law,
                costate,
                reader.graph("control", p, problem.point(), costate),
                wanted,
                reader.graph("filter.control", p, problem.point(), wanted),
                hold == null ? 0 : hold);
    }
}
