package pilambda.internal.export;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.input.Failure;
import pilambda.internal.input.Words;

/** Builds an FMU's binary with the C compiler that {@code CC} names, or else a usual one on the path. */
final class SharedLibrary {
    private static final List<String> COMPILERS = List.of("cc", "gcc", "clang");
    private static final String WITHOUT =
            "the FMU has its C sources but no binary, so the importing tool must compile it: ";

    private SharedLibrary() {}

    /** The binary under its place in the FMU; nothing, after a warning, if it cannot be built. */
    static Map<String, byte[]> of(String name, Map<String, String> sources, Consumer<String> warn) {
        try {
            Path folder = Files.createTempDirectory("pilambda-fmu");
            try {
                for (Map.Entry<String, String> source : sources.entrySet()) {
                    Files.writeString(folder.resolve(source.getKey()), source.getValue());
                }
                return built(name, folder, warn);
            } finally {
                try (Stream<Path> files = Files.list(folder)) {
                    for (Path file : files.toList()) {
                        Files.delete(file);
                    }
                }
                Files.delete(folder);
            }
        } catch (IOException e) {
            throw Failure.unwritable(Path.of(System.getProperty("java.io.tmpdir")), e);
        }
    }

    private static Map<String, byte[]> built(String name, Path folder, Consumer<String> warn) throws IOException {
        Process compiler = started(name, folder);
        if (compiler == null) {
            warn.accept(WITHOUT + "no C compiler was found; install gcc or clang, or name one in CC");
            return Map.of();
        }
        String messages = new String(compiler.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (compiler.onExit().join().exitValue() != 0 || !Files.isRegularFile(folder.resolve("library.bin"))) {
            warn.accept(WITHOUT + "the C compiler failed with "
                    + Words.quote(messages.lines().findFirst().orElse("")));
            return Map.of();
        }
        byte[] library = Files.readAllBytes(folder.resolve("library.bin"));
        Optional<String> place = FmuPlatform.place(name, library);
        if (place.isEmpty()) {
            warn.accept(WITHOUT + "the C compiler built it for a platform that pilambda knows no FMI folder for");
            return Map.of();
        }
        return Map.of(place.get(), library);
    }

    private static @Nullable Process started(String name, Path folder) {
        String chosen = Objects.toString(System.getenv("CC"), "").strip();
        for (String compiler : chosen.isEmpty() ? COMPILERS : List.of(chosen)) {
            List<String> command = Stream.concat(
                            Pattern.compile("\\s+").splitAsStream(compiler),
                            Stream.of(
                                    "-std=c99",
                                    "-O2",
                                    "-shared",
                                    "-fPIC",
                                    "-fvisibility=hidden",
                                    "-DFMI2_OVERRIDE_FUNCTION_PREFIX",
                                    "-DPILAMBDA_NO_FMI2_HEADER",
                                    name + ".c",
                                    name + "_fmu.c",
                                    "-lm",
                                    "-o",
                                    "library.bin"))
                    .toList();
            try {
                return new ProcessBuilder(command)
                        .directory(folder.toFile())
                        .redirectErrorStream(true)
                        .start();
            } catch (IOException absent) {
                // The next one may be there.
            }
        }
        return null;
    }
}
