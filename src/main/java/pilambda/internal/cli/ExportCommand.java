package pilambda.internal.cli;

import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import pilambda.internal.export.Export;
import pilambda.internal.input.Words;

@Command(description = "Write the whole feedback law as C, ONNX, TorchScript or an FMU.")
final class ExportCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private final ModelArgument argument = new ModelArgument();

    @Option(names = "--format", required = true, paramLabel = "FORMAT", description = "c, onnx, torchscript or fmu.")
    private Export format;

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "The name of the files, and the prefix of the C functions. Default: controller.")
    private String name = "controller";

    @Option(names = "--out", paramLabel = "DIR", description = "Where to write. Default: the current directory.")
    private Path out = Path.of("");

    @Option(names = "--float", description = "Write the C code with float in place of double.")
    private boolean single;

    @Override
    public void run() {
        format.write(
                        argument.read(),
                        name,
                        single,
                        out,
                        text -> spec.commandLine().getErr().println("warning: " + Words.printable(text)))
                .forEach(spec.commandLine().getOut()::println);
    }
}
