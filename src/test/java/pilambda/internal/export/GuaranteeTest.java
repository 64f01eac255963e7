package pilambda.internal.export;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import pilambda.Controller;
import pilambda.Fixtures;
import pilambda.internal.model.ModelFile;

/** A constraint that is convex in the controls holds at every state, even where a barrier asks for more than it allows. */
class GuaranteeTest {
    private static final int POINTS = 2000;

    @TempDir
    Path folder;

    /** A tilted ellipse whose centre moves with the state, cut by a line. Both hold at that centre, which is within the bounds. */
    private record Limits(double a, double b, double tilt, double shift, double normal, double margin) {
        static Limits drawn(SplittableRandom random) {
            return new Limits(
                    Math.exp(random.nextDouble(-3, 0)),
                    Math.exp(random.nextDouble(-3, 0)),
                    random.nextDouble(-2, 2),
                    random.nextDouble(-0.4, 0.4),
                    random.nextDouble(-3, 3),
                    random.nextDouble(0.001, 0.1));
        }

        String yaml() {
            return """
    problem:
      states: {x: {range: [-2, 2]}, y: {range: [-2, 2]}}
      controls: {u: {bounds: [-0.5, 1]}, w: {bounds: [-1, 0.5]}}
      define: {p: u - %4$s*sin(x), q: w - %4$s*cos(y)}
      dynamics: {x: u + 3*y, y: w - 3*x + 0.4}
      cost: x^2 + (y - 0.9)^2 + 0.001*(u^2 + w^2)
      discount: 1
      constraints: [(p/%1$s)^2 + ((q + %3$s*p)/%2$s)^2 <= 1, q + %5$s*p <= %6$s, x^2 + y^2 <= 1]
    """.formatted(a, b, tilt, shift, normal, margin);
        }

        double excess(double[] state, double u, double w) {
            double p = u - shift * Math.sin(state[0]);
            double q = w - shift * Math.cos(state[1]);
            return Math.max(Math.hypot(p / a, (q + tilt * p) / b) - 1, q + normal * p - margin);
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void aConvexLimitOnTheControlsHoldsInJavaAndInC(long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        Limits limits = Limits.drawn(random);
        Path model = Fixtures.randomModel(folder.resolve("model"), limits.yaml(), "network.hidden=[6]");
        double[][] points = Stream.generate(() -> random.doubles(2, -3, 3).toArray())
                .limit(POINTS)
                .toArray(double[][]::new);
        Controller controller = Controller.load(model);
        controller.export("c", "law", folder);
        List<double[]> compiled = new Runtimes(folder, ModelFile.read(model).problem(), 2).c(points, "double", "-O1");
        for (int k = 0; k < POINTS; k++) {
            double[] control = controller.control(points[k]);
            assertThat(limits.excess(points[k], control[0], control[1]))
                    .as("Java at %s", Arrays.toString(points[k]))
                    .isLessThan(1e-7);
            assertThat(limits.excess(points[k], compiled.get(k)[3], compiled.get(k)[4]))
                    .as("C at %s", Arrays.toString(points[k]))
                    .isLessThan(1e-7);
            assertThat(control[0]).isBetween(-0.5, 1.0);
            assertThat(control[1]).isBetween(-1.0, 0.5);
        }
    }
}
