package pilambda.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class HeartbeatTest {
    @Test
    void signsFollowEachOtherWhileNothingElseIsShown() throws InterruptedException {
        CountDownLatch signs = new CountDownLatch(3);
        try (Heartbeat heartbeat = new Heartbeat(Duration.ofMillis(1), signs::countDown)) {
            heartbeat.shown();
            assertThat(signs.await(1, TimeUnit.MINUTES)).isTrue();
        }
    }
}
