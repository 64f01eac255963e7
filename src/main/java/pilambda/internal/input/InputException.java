package pilambda.internal.input;

import java.io.IOException;

/** Bad input. The message is for the user, and names the place and the cause. */
public final class InputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    public InputException(String message) {
        super(message);
    }

    public InputException(String place, String cause) {
        super(place + ": " + cause);
    }

    public InputException(String place, String cause, Throwable source) {
        super(place + ": " + cause, source);
    }

    /** A file that could not be read, with the reason in words. */
    public static InputException unreadable(String file, IOException cause) {
        return new InputException(file, "cannot be read: " + Words.reason(cause));
    }
}
