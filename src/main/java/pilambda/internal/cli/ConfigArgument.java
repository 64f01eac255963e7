package pilambda.internal.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import pilambda.internal.config.Configuration;

/** The configuration that a command works on. */
final class ConfigArgument {
    @Parameters(index = "0", paramLabel = "CONFIG", description = "A YAML file with a 'problem' section.")
    private Path file;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "Change a setting, such as training.mu=0.2. May be repeated.")
    private List<String> changes = new ArrayList<>();

    Configuration read() {
        return Configuration.read(file, changes);
    }

    /** The file's name without its extension. */
    String stem() {
        return String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
    }
}
