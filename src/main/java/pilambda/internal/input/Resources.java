package pilambda.internal.input;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;

/** The text files that are built into the program. */
public final class Resources {
    private Resources() {}

    /** The file of this name below {@code /pilambda}. */
    public static String text(String name) {
        try (InputStream in = requireNonNull(Resources.class.getResourceAsStream("/pilambda/" + name), name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
