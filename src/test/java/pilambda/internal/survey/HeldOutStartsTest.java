package pilambda.internal.survey;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.numerics.Vectors;

class HeldOutStartsTest {
    @ParameterizedTest
    @ValueSource(ints = {0, 3, 600})
    void theVerdictsStartsChooseNoFit(int rows) {
        String listed = IntStream.range(0, rows)
                .mapToObj(k -> "[" + (k / 1000.0) + "]")
                .toList()
                .toString();
        HeldOutStarts starts =
                HeldOutStarts.of(Fixtures.configure(Fixtures.QUARTIC + (rows > 0 ? "  starts: " + listed : ""))
                        .survey());
        assertThat(Vectors.join(starts.verdict()))
                .hasSize(rows == 3 ? 3 : 200)
                .doesNotContain(Vectors.join(starts.validation()));
    }
}
