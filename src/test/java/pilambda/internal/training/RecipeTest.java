package pilambda.internal.training;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import pilambda.Fixtures;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Node;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.model.Model;
import pilambda.internal.store.ChecksummedJson;

@Isolated("It sets a system property that every run reads.")
class RecipeTest {
    private static final String INTEGRATOR = Fixtures.scalar("u", "x^2 + u^2", "{}");

    /** What a problem without noise gets under the default settings, whatever its kind. */
    private static final String USUAL = "pilot_runs optimal_labels actor damping residual_starts control_emphasis";

    private String switchedOff;

    @BeforeEach
    void clearTheSwitch() {
        switchedOff = System.clearProperty(Mechanisms.SWITCH);
    }

    @AfterEach
    void restoreTheSwitch() {
        if (switchedOff == null) {
            System.clearProperty(Mechanisms.SWITCH);
        } else {
            System.setProperty(Mechanisms.SWITCH, switchedOff);
        }
    }

    private static Recipe recipe(String yaml, String... changes) {
        return Fixtures.task(Fixtures.configure(yaml, changes), 0).recipe();
    }

    private static List<String> usual(String added, String removed) {
        return Arrays.stream((USUAL + " " + added).split(" "))
                .filter(name -> !List.of(removed.split(" ")).contains(name))
                .toList();
    }

    static Stream<Arguments> kinds() {
        return Stream.of(
                arguments("a regulator", INTEGRATOR, usual("label_scaling", "")),
                arguments(
                        "a bounded control", Fixtures.PENDULUM, usual("label_scaling deep_network value_emphasis", "")),
                arguments("a constraint", INTEGRATOR + "  constraints: [x <= 0.9]", usual("constraint_penalty", "")),
                arguments(
                        "minimum time",
                        Fixtures.scalar("u", "1", "{bounds: [-1, 1]}") + "  until: abs(x) <= 0.1",
                        usual("deep_network target_features ", "")),
                arguments(
                        "Merton's investor",
                        """
                        problem:
                          states: {x: {range: [0.5, 5]}}
                          controls: {c: {bounds: [0.01, 0.5]}, s: {bounds: [0, 1.5]}}
                          noises: {w: {}}
                          dynamics: {x: x*(0.03 + 0.05*s - c) + 0.2*s*x*w}
                          reward: -1/(c*x)
                          discount: 0.1
                        """,
                        usual(
                                "homogeneous_prior log_features wide_starts rival_policies",
                                "optimal_labels actor residual_starts")),
                arguments(
                        "the user's own first policy and damping",
                        INTEGRATOR + "training: {initial_policy: {u: -x}, damping: 1}",
                        usual("label_scaling", "optimal_labels actor damping")),
                arguments(
                        "a network of the user's choice",
                        INTEGRATOR + "network: {hidden: [8]}",
                        usual("label_scaling", "actor")),
                arguments(
                        "the paper's settings",
                        INTEGRATOR
                                + "training: {rule: lagged, safeguard: false, sampling: fixed, loss: squared,"
                                + " trajectories: 10}",
                        List.of("pilot_runs")));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("kinds")
    void eachKindOfProblemGetsItsMechanisms(String kind, String yaml, List<String> expected) {
        assertThat(recipe(yaml).mechanisms().names()).as(kind).containsExactlyInAnyOrderElementsOf(expected);
    }

    @Test
    void aBoundedControlRaisesMuUnlessTheUserSetsIt() {
        assertThat(recipe(INTEGRATOR).settings().fit().mu()).isEqualTo(0.5);
        assertThat(recipe(Fixtures.PENDULUM).settings().fit().mu()).isEqualTo(0.75);
        assertThat(recipe(Fixtures.PENDULUM, "training.mu=0.5").settings().fit().mu())
                .isEqualTo(0.5);
    }

    @Test
    void theSwitchTakesOutJustTheMechanismsThatItNames() {
        Recipe full = recipe(Fixtures.PENDULUM);
        System.setProperty("pilambda.off", "deep_network, value_emphasis,histograms");
        Recipe less = recipe(Fixtures.PENDULUM);
        assertThat(less.mechanisms().names()).containsExactlyInAnyOrderElementsOf(usual("label_scaling", ""));
        assertThat(full.architecture().hidden()).hasSize(5);
        assertThat(less.architecture().hidden()).hasSize(3);
        assertThat(less.settings().fit().mu()).isEqualTo(0.5);
    }

    @Test
    void anUnknownNameIsRefusedWithASuggestion() {
        System.setProperty(Mechanisms.SWITCH, "actor,dampng");
        assertThatThrownBy(() -> recipe(INTEGRATOR))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("pilambda.off", "'dampng'", "did you mean 'damping'?");
    }

    @Test
    void aStoredNameThatNoLongerExistsIsPassedOver() {
        assertThat(Mechanisms.named(List.of("actor", "removed_long_ago", "damping"))
                        .members())
                .containsExactlyInAnyOrder(Mechanism.ACTOR, Mechanism.DAMPING);
    }

    @Test
    void aResumedRunKeepsItsStoredRecipe(@TempDir Path directory) {
        Path file = Fixtures.write(
                directory.resolve("problem.yaml"),
                INTEGRATOR + "network: {type: quadratic}\ntraining: {optimizer: soap, steps: 10}\n");
        Path out = directory.resolve("run");
        System.setProperty(Mechanisms.SWITCH, "residual_starts");
        Fixtures.cli("train", file, "--out", out, "--set", "training.iterations=1")
                .ok();
        System.setProperty(Mechanisms.SWITCH, "damping");
        Fixtures.cli("train", file, "--out", out, "--set", "training.iterations=2", "--resume")
                .ok();
        Node model = ChecksummedJson.read(out.resolve(Model.FILE));
        assertThat(model.get("history").items()).hasSize(3);
        assertThat(model.get("provenance").get("recipe").items().stream().map(Node::text))
                .containsExactlyInAnyOrderElementsOf(usual("label_scaling", "residual_starts actor"));
    }
}
