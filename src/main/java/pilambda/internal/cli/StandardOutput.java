package pilambda.internal.cli;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Pipe;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The stream of results. It remembers why a write failed, which a {@code PrintWriter} does not tell. */
final class StandardOutput extends FilterOutputStream {
    private @Nullable IOException failure;

    StandardOutput(OutputStream stream) {
        super(stream);
    }

    @Override
    public void write(byte[] bytes, int from, int length) throws IOException {
        try {
            out.write(bytes, from, length);
        } catch (IOException e) {
            failure = failure == null ? e : failure;
            throw e;
        }
    }

    /** Whether writing stopped only because the reader had seen enough, as {@code head} has after ten lines. */
    boolean isClosedByReader() {
        if (failure == null) {
            return false;
        }
        // Windows has several messages for this, such as "The pipe is being closed".
        String reason = Objects.toString(failure.getMessage(), "");
        return reason.contains("pipe") || reason.equals(brokenPipeMessage());
    }

    /** Java gives no error code, and the system's message is in the user's language. So a pipe is broken here to learn it. */
    private static @Nullable String brokenPipeMessage() {
        try {
            Pipe pipe = Pipe.open();
            pipe.source().close();
            try (Pipe.SinkChannel sink = pipe.sink()) {
                sink.write(ByteBuffer.allocate(1));
            }
            return null;
        } catch (IOException e) {
            return e.getMessage();
        }
    }
}
