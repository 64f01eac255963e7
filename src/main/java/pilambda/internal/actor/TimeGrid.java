package pilambda.internal.actor;

import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.Complex_F64;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Probe;
import pilambda.internal.riccati.Riccati;

/**
 * The steps of time in which the actor is simulated. They are short while the state moves fast, since a long one would then miss a
 * constraint's peak, or a switch.
 *
 * @param duration how long a run lasts at most
 * @param step the longest step
 * @param strides the Runge-Kutta steps within each step
 * @param ticks every step is a whole number of ticks, and the longest has this many
 * @param arc how far the state may move in a step, in half-ranges
 */
record TimeGrid(double duration, double step, int strides, int ticks, double arc) {
    /** Unless there is a horizon, a run lasts this multiple of the time that nine in ten optimal trajectories need. */
    private static final double PATIENCE = 1.2;

    private static final double MOST = 0.9;

    /** It has at least and at most so many of the longest steps. */
    private static final int FEWEST_STEPS = 100;

    private static final int MOST_STEPS = 250;

    /** Within those limits, a step spans this many radians of the plant's fastest mode, or of LQR's. */
    private static final double RADIANS = 0.5;

    /** A Runge-Kutta step times the fastest rate is at most this. The method is stable up to 2.8. */
    private static final double STRIDE = 1.5;

    /** A plant that needs more Runge-Kutta steps than this in each step, at one point in ten, is too stiff. */
    private static final int MOST_STRIDES = 4;

    /** Steps are shortened until such an optimal trajectory has about so many along its length, but by no more than this factor. */
    private static final int ARCS = 100;

    private static final int MOST_TICKS = 8;

    /** The plant is linearised at so many points of the optimal trajectories. */
    private static final int LINEARISED = 200;

    static TimeGrid of(AnalysedProblem analysed, List<Demonstration> optimal) {
        double[] durations =
                optimal.stream().mapToDouble(Demonstration::duration).toArray();
        double duration = analysed.problem().hasHorizon()
                ? analysed.problem().horizon()
                : PATIENCE
                        * Vectors.positiveOr(
                                Vectors.quantile(durations, MOST),
                                analysed.times().time());
        double[] rates = fastestModes(analysed, optimal);
        double usual = Vectors.quantile(rates, MOST);
        double count = duration * Math.max(usual, analysed.times().fastest()) / RADIANS;
        double period = analysed.problem().manoeuvre().period();
        double step = Math.max(period, duration / Math.max(FEWEST_STEPS, Math.min(MOST_STEPS, count)));
        int strides = Math.max(strides(step, usual), Math.min(MOST_STRIDES, strides(step, Vectors.quantile(rates, 1))));
        double[] lengths = optimal.stream()
                .mapToDouble(one -> length(analysed, one.points()))
                .toArray();
        return new TimeGrid(
                duration,
                step,
                strides,
                (int) Math.min(MOST_TICKS, step / period),
                Vectors.positiveOr(Vectors.quantile(lengths, MOST), Double.POSITIVE_INFINITY) / ARCS);
    }

    private static double length(AnalysedProblem analysed, List<double[]> points) {
        return IntStream.range(1, points.size())
                .mapToDouble(k -> distance(analysed, points.get(k - 1), points.get(k)))
                .sum();
    }

    /** How far apart two states are, in half-ranges. */
    static double distance(AnalysedProblem analysed, double[] from, double[] to) {
        double[] half = analysed.units().state();
        double squares = 0;
        for (int i = 0; i < half.length; i++) {
            double change = (to[i] - from[i]) / half[i];
            squares += change * change;
        }
        return Math.sqrt(squares);
    }

    private static int strides(double step, double rate) {
        return (int) Math.max(1, Math.ceil(step * rate / STRIDE));
    }

    /** The optimum often goes where the plant is far faster than at a typical start, as when a nutrient runs out. */
    private static double[] fastestModes(AnalysedProblem analysed, List<Demonstration> optimal) {
        Probe probe = new Probe(analysed.problem());
        return Vectors.of(LINEARISED, k -> {
            Demonstration one = optimal.get(k % optimal.size());
            int at = k * one.points().size() / LINEARISED;
            return Riccati.eigenvalues(
                            probe.jacobian(one.points().get(at), one.controls().get(at))
                                    .cols(0, analysed.problem().dimension()))
                    .stream()
                    .mapToDouble(Complex_F64::getMagnitude)
                    .max()
                    .orElse(0);
        });
    }

    /** Whether explicit steps cannot follow the plant at a bearable cost. */
    boolean isTooStiff() {
        return strides > MOST_STRIDES;
    }

    /** The number of ticks in so long a run. */
    int ticksIn(double time) {
        return ticks * (int) Math.max(1, Math.round(time / step));
    }

    /** The ticks in a step, after one of so many in which the state moved so far. They at most double. */
    int ticksAfter(int last, double moved) {
        return (int) Math.max(1, Math.min(2L * last, Math.round(1 / Math.hypot(1.0 / ticks, moved / last / arc))));
    }
}
