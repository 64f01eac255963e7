package pilambda.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StandardOutputTest {
    private static final String EVALUATE = "evaluate src/test/resources/format-1/anchored --starts 1";
    private static final String PREDICT =
            "predict src/test/resources/format-1/anchored src/test/resources/format-1/states.csv";

    private final StringWriter err = new StringWriter();

    @ParameterizedTest
    @ValueSource(strings = {"--help", EVALUATE, PREDICT})
    @DisabledOnOs(value = OS.WINDOWS, disabledReason = "Java makes its pipes of sockets there")
    void aReaderThatStopsEarlyIsNoError(String command) throws IOException {
        Pipe pipe = Pipe.open();
        pipe.source().close();
        try (OutputStream out = Channels.newOutputStream(pipe.sink())) {
            assertThat(Main.run(out, new PrintWriter(err), command.split(" "))).isZero();
        }
        assertThat(err.toString()).doesNotContain("error");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--help", PREDICT})
    void aFullDiskIsOne(String command) {
        OutputStream full = new OutputStream() {
            @Override
            public void write(int one) throws IOException {
                throw new IOException("No space left on device");
            }
        };
        assertThat(Main.run(full, new PrintWriter(err), command.split(" "))).isOne();
        assertThat(err.toString()).contains("error: the results could not be written");
    }
}
