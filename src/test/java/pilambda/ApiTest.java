package pilambda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import pilambda.problem.ControlProblem;
import pilambda.problem.Variable;

class ApiTest {
    /** Its value is x² + x⁴/2. */
    public static final class Quartic implements ControlProblem {
        @Override
        public List<Variable> states() {
            return List.of(Variable.of("x", -1, 1));
        }

        @Override
        public List<Variable> controls() {
            return List.of(Variable.unbounded("u"));
        }

        @Override
        public void dynamics(double[] x, double[] u, double[] rate) {
            rate[0] = u[0];
        }

        @Override
        public double cost(double[] x, double[] u) {
            return Math.pow(x[0] + x[0] * x[0] * x[0], 2) + u[0] * u[0];
        }
    }

    @TempDir
    Path folder;

    @Test
    void aJavaProblemTrainsAndRunsOnlyWhenAllowed() {
        Controller controller = Training.of(new Quartic())
                .set("network.hidden", "[16]")
                .set("training", "{iterations: 6, trajectories: 16, steps: 150}")
                .run(folder);
        assertThat(controller.control(new double[] {0.5})[0]).isCloseTo(-0.625, within(0.03));
        assertThatThrownBy(() -> Controller.load(folder))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("--allow-class");
        Fixtures.cli("simulate", folder, "--from", "x=1", "--allow-class", Quartic.class.getName())
                .ok();
        assertThat(Fixtures.cli("export", folder, "--format", "c", "--allow-class", Quartic.class.getName())
                        .err())
                .contains("written in Java");
    }

    @Test
    void aControllerGivesTheSameFromManyThreads() {
        Controller controller = Controller.load(Path.of("models/pendulum"));
        IntFunction<Double> control = k -> controller.control(new double[] {k * 1e-4, -0.1})[0];
        assertThat(IntStream.range(0, 5000).parallel().mapToObj(control).toList())
                .isEqualTo(IntStream.range(0, 5000).mapToObj(control).toList());
        assertThatThrownBy(() -> controller.control(new double[3])).hasMessageContaining("length 2");
    }

    @Test
    void aControlAllocatesNothing() {
        Controller controller = Controller.load(Path.of("models/satellite"));
        com.sun.management.ThreadMXBean threads =
                (com.sun.management.ThreadMXBean) java.lang.management.ManagementFactory.getThreadMXBean();
        double[] state = new double[6];
        double[] control = controller.control(state);
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int k = 0; k < 10_000; k++) {
            controller.control(0, state, control);
        }
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(10_000);
    }
}
