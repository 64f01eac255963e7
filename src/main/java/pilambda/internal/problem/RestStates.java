package pilambda.internal.problem;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.numerics.Vectors;

/**
 * States in the ranges at which some control can hold the plant still. Any false equilibrium of a closed loop is one of
 * them, and random starts seldom come near.
 */
public final class RestStates {
    /** Enough to leave no wide gap on a curve of them. */
    private static final int TRIES = 96;

    /** Gauss-Newton steps, and the rate that counts as none, in half-ranges a time scale. */
    private static final int STEPS = 12;

    private static final double STILL = 1e-3;

    /** Beyond this many states the search takes over a second. */
    private static final int MOST_STATES = 16;

    private final Plant plant;
    private final Probe probe;
    private final double[] units;

    private RestStates(Plant plant) {
        this.plant = plant;
        probe = new Probe(plant.problem());
        units = Vectors.join(plant.units().state(), plant.units().control());
    }

    /** Some of them. There are none unless the loop should settle and bounds may keep it from that. */
    public static double[][] of(Plant plant) {
        Problem problem = plant.problem();
        if (!plant.shouldSettle() || problem.dimension() > MOST_STATES || !problem.saturates()) {
            return new double[0][];
        }
        RestStates search = new RestStates(plant);
        SplittableRandom random = new SplittableRandom(Seeds.REST_STATES);
        return Arrays.stream(plant.sampler().starts(TRIES, Seeds.REST_STATES))
                .flatMap(start -> search.near(start, search.anyControl(random)).stream())
                .filter(plant::covers)
                .filter(plant.sampler()::isAdmissible)
                .toArray(double[][]::new);
    }

    private double[] anyControl(SplittableRandom random) {
        List<Axis> controls = plant.problem().controls();
        return Vectors.of(
                controls.size(),
                j -> controls.get(j)
                        .clip(plant.steadyControl()[j] + plant.units().control()[j] * random.nextDouble(-1, 1)));
    }

    /** Moves a point and a control by the shortest steps that would stop the state. */
    private Optional<double[]> near(double[] point, double[] control) {
        int d = plant.problem().dimension();
        for (int step = 0; step < STEPS; step++) {
            double[] rate = probe.at(point, control).rate();
            SimpleMatrix scaled = new SimpleMatrix(Vectors.of(d, i -> rate[i] / units[i]));
            SimpleMatrix jacobian = SimpleMatrix.diag(Vectors.of(d, i -> 1 / units[i]))
                    .mult(probe.jacobian(point, control))
                    .mult(SimpleMatrix.diag(units));
            if (scaled.hasUncountable() || jacobian.hasUncountable()) {
                break;
            }
            if (scaled.normF() * plant.analysis().time() < STILL) {
                return Optional.of(point);
            }
            SimpleMatrix move = jacobian.pseudoInverse().mult(scaled);
            for (int i = 0; i < d; i++) {
                point[i] -= move.get(i) * units[i];
            }
            for (int j = 0; j < control.length; j++) {
                control[j] = plant.problem().controls().get(j).clip(control[j] - move.get(d + j) * units[d + j]);
            }
        }
        return Optional.empty();
    }
}
