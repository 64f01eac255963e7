package pilambda.internal.cli;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import pilambda.internal.config.JavaProblem;
import pilambda.internal.input.Words;
import pilambda.internal.model.Model;
import pilambda.internal.model.Verdict;

/** The model that a command works on. */
final class ModelArgument {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    @Parameters(index = "0", paramLabel = "MODEL", description = "A model directory.")
    private Path directory;

    @Option(
            names = "--allow-class",
            paramLabel = "NAME",
            description = "Let the model run this Java class, which defines its problem.")
    private @Nullable String allowed;

    Model read() {
        Model model = Model.read(directory, name -> name.text().equals(allowed) ? JavaProblem.instantiate(name) : null);
        Verdict verdict = model.verdict();
        if (verdict.status() != Verdict.Status.OK) {
            spec.commandLine()
                    .getErr()
                    .println(Words.printable("warning: " + verdict.headline() + ". " + verdict.remark())
                            .strip());
        }
        return model;
    }
}
