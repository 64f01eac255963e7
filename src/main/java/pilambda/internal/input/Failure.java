package pilambda.internal.input;

import java.io.IOException;
import java.nio.file.Path;

/** A failure that is not the input's fault, with a message that tells the user all there is to tell. */
public final class Failure extends IllegalStateException {
    private static final long serialVersionUID = 1;

    public Failure(String message) {
        super(message);
    }

    public Failure(String message, Throwable cause) {
        super(message, cause);
    }

    public static Failure unwritable(Path file, IOException cause) {
        return new Failure(file + ": cannot be written: " + Words.reason(cause), cause);
    }
}
