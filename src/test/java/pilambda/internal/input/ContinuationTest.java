package pilambda.internal.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Fixtures;
import pilambda.internal.config.Configuration;

class ContinuationTest {
    private static final String PROBLEM = Fixtures.scalar("u", "x^2 + u^2", "{bounds: [-1, 1]}");

    @Test
    void aConstraintThatIsIndentedTooFarIsRefusedWithItsLine() {
        Fixtures.Result result = Fixtures.cli("check", Path.of("src/test/resources/faults/indented.yaml"));
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("indented.yaml:21: '- u*x <= 3.5' is indented");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "  until:\n    - x <= 0.1\n     - x >= -0.1\n",
                "  until:\n  - x ≤ 0.1\n\n    - -x ≤ 0.1 # both sides\n",
                "  constraints: x <= 1\n    - u <= 1",
                "  constraints:\n    - x <= 1\n      -x <= 1\n",
                "  constraints:\n    - x\n      - 1 <= 0\n      - u <= 1\n",
                "  constraints: |\n    - x <= 1\n    - u <= 1\n  discount: 1\n",
                "  constraints: >\n    x <= 1\n    - u <= 1",
                "  parameters:\n    xs:\n      - 0\n      - 1.5\n        - 3 # the last\n"
            })
    void soAreOtherJoinedItems(String more) {
        assertThatThrownBy(() -> Fixtures.configure(PROBLEM + more)).hasMessageContaining("YAML joins it");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "  constraints:\n    - x\n      - 0.1*x^2 <= 1\n",
                "  constraints:\n    - x <= 1\n      - 0.1*x^2 # and so x < 1\n",
                "  constraints:\n    - 0 <= x -\n      0.1*x^2 <= 1\n",
                "  constraints:\n    - -1 <=\n      -x <= 1\n",
                "  constraints:\n    - '0 <= x\n      - 0.1*x^2 <= 1'\n",
                "  constraints:\n    - >\n      x <= 1\n      - 0.1*x^2\n    - u <= 1\n",
                "  define:\n    a: where(x < 0, 1, 2)\n      - where(x > 1, 1, 2)\n",
                "  define:\n    a:\n      - 2*(x\n        - 1)\n      - x\n",
                "  parameters:\n    a: 3\n      - 1\n"
            })
    void aFormulaMayGoOnOverSeveralLines(String more) {
        assertThat(Fixtures.configure(PROBLEM + more).warnings()).isEmpty();
    }

    @Test
    void aListOfRatesHasAKnownLengthAndSoNeedsNoWarning() {
        assertThat(Fixtures.configure(Fixtures.scalar("\n      - u\n        - x", "x^2 + u^2", "{}"))
                        .warnings())
                .isEmpty();
    }

    @Test
    void whatMayBeEitherIsReadAsASubtractionWithAWarningThatIsNotStored() {
        Configuration configuration =
                Fixtures.configure(PROBLEM + "  parameters:\n    a: 1\n    b:\n      - a\n        - 2*a\n");
        assertThat(configuration.warnings()).singleElement().asString().contains("'- 2*a' is subtracted");
        String stored = Json.write(configuration.source());
        assertThat(stored).contains("\"a - 2*a\"");
        assertThat(Configuration.of(Json.parse(stored, "model"), null, null).warnings())
                .isEmpty();
    }

    @Test
    void aStoredModelKeepsAComparisonThatWasJoined() {
        Node stored = Fixtures.configure(PROBLEM, "problem.constraints=['x <= 2 - u*x <= 3']")
                .source();
        assertThat(Configuration.of(Json.parse(Json.write(stored), "model"), null, null)
                        .problem()
                        .constraints()
                        .size())
                .isEqualTo(2);
    }
}
