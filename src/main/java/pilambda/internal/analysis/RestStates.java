package pilambda.internal.analysis;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Seeds;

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

    private final AnalysedProblem analysed;
    private final Probe probe;
    private final double[] units;

    private RestStates(AnalysedProblem analysed) {
        this.analysed = analysed;
        probe = new Probe(analysed.problem());
        units = Vectors.join(analysed.units().state(), analysed.units().control());
    }

    /** Whether a false equilibrium is to be feared, as bounds may keep the loop from settling, and the search is affordable. */
    public static boolean areWorthFinding(AnalysedProblem analysed) {
        return analysed.shouldSettle()
                && analysed.problem().dimension() <= MOST_STATES
                && analysed.problem().saturates();
    }

    /** Some of them. */
    public static double[][] of(AnalysedProblem analysed) {
        RestStates search = new RestStates(analysed);
        SplittableRandom random = new SplittableRandom(Seeds.REST_STATES);
        return Arrays.stream(analysed.sampler().starts(TRIES, Seeds.REST_STATES))
                .flatMap(start -> search.near(start, search.anyControl(random)).stream())
                .filter(analysed::covers)
                .filter(analysed.sampler()::isAdmissible)
                .toArray(double[][]::new);
    }

    private double[] anyControl(SplittableRandom random) {
        List<Axis> controls = analysed.problem().controls();
        return Vectors.of(
                controls.size(),
                j -> controls.get(j)
                        .clip(analysed.steadyControl()[j] + analysed.units().control()[j] * random.nextDouble(-1, 1)));
    }

    /** Moves a point and a control by the shortest steps that would stop the state. */
    private Optional<double[]> near(double[] point, double[] control) {
        int d = analysed.problem().dimension();
        for (int step = 0; step < STEPS; step++) {
            double[] rate = probe.at(point, control).rate();
            SimpleMatrix scaled = new SimpleMatrix(Vectors.of(d, i -> rate[i] / units[i]));
            SimpleMatrix jacobian = SimpleMatrix.diag(Vectors.of(d, i -> 1 / units[i]))
                    .mult(probe.jacobian(point, control))
                    .mult(SimpleMatrix.diag(units));
            if (scaled.hasUncountable() || jacobian.hasUncountable()) {
                break;
            }
            if (scaled.normF() * analysed.times().time() < STILL) {
                return Optional.of(point);
            }
            SimpleMatrix move = jacobian.pseudoInverse().mult(scaled);
            for (int i = 0; i < d; i++) {
                point[i] -= move.get(i) * units[i];
            }
            for (int j = 0; j < control.length; j++) {
                control[j] = analysed.problem().controls().get(j).clip(control[j] - move.get(d + j) * units[d + j]);
            }
        }
        return Optional.empty();
    }
}
