package pilambda.internal.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import pilambda.internal.config.JavaProblem;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.model.Model;
import pilambda.internal.model.ModelFile;
import pilambda.internal.model.Verdict;
import pilambda.internal.network.UserCode;
import pilambda.internal.run.LoadedModel;

/** The model that a command works on. */
final class ModelArgument {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    @Parameters(index = "0", paramLabel = "MODEL", description = "A model directory.")
    private Path directory;

    @Option(
            names = "--allow-class",
            paramLabel = "NAME",
            description =
                    "Let the model run this Java class, which defines its problem, or a block that has no graph. May be repeated.")
    private List<String> allowed = new ArrayList<>();

    Model read() {
        Model model =
                ModelFile.read(directory, name -> allowed.contains(name.text()) ? JavaProblem.instantiate(name) : null);
        Verdict verdict = model.verdict();
        if (verdict.status() != Verdict.Status.OK && !verdict.isGood()) {
            spec.commandLine()
                    .getErr()
                    .println(Words.printable("warning: " + verdict.headline(model.analysed()) + ". " + verdict.remark())
                            .strip());
        }
        return model;
    }

    /** The model, ready to run. */
    LoadedModel load() {
        Model model = read();
        String name = model.fitted().network().architecture().className();
        return !model.fitted().trace().isComplete() && allowed.contains(name)
                ? LoadedModel.of(model, UserCode.named(Node.of(name, "--allow-class")))
                : LoadedModel.of(model);
    }
}
