package pilambda;

import java.nio.file.Path;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** One control from the satellite's model. scripts/speed runs it. */
@State(Scope.Thread)
public class ControlBenchmark {
    private final Controller controller = Controller.load(Path.of("models/satellite"));
    private final double[] state = {0.3, -0.2, 0.5, 0.1, -0.4, 0.2};
    private final double[] control = new double[3];

    @Benchmark
    public double control() {
        state[0] = -state[0];
        controller.control(0, state, control);
        return control[0];
    }
}
