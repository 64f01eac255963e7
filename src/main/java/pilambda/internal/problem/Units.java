package pilambda.internal.problem;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import pilambda.internal.input.InputException;

/**
 * Typical sizes, measured from the problem itself, which make every later threshold independent of the user's units.
 *
 * @param rest a control at which the problem is defined: the middle of the bounds, or near 0
 * @param rate the typical speed of each state
 * @param cost how much the running cost varies
 * @param leastCost the least running cost among the samples
 */
public record Units(double[] state, double[] control, double[] rest, double[] rate, double cost, double leastCost) {
    private static final int SAMPLES = 64;

    public static Units measure(Problem problem, Probe probe) {
        double[][] points = problem.drawStarts(SAMPLES, Seeds.UNITS);
        double[] rest = rest(problem, probe, points);
        double[] costs = Vectors.of(SAMPLES, k -> probe.at(points[k], rest).cost());
        double median = Vectors.median(costs);
        double spread = Vectors.quantile(Vectors.of(SAMPLES, k -> Math.abs(costs[k] - median)), 0.5);
        double[] middle = Axis.collect(problem.states(), Axis::middle);
        double cost =
                Vectors.positiveOr(Math.abs(median - probe.at(middle, rest).cost()) + spread, spread);
        double[] typical = Arrays.stream(points)
                .filter(point -> probe.at(point, rest).isFinite())
                .findFirst()
                .orElseThrow();
        double[] control =
                Vectors.of(rest.length, j -> controlSize(problem.controls().get(j), j, probe, typical, rest, cost));
        SplittableRandom random = new SplittableRandom(Seeds.UNIT_CONTROLS);
        List<Probe.Sample> samples = Arrays.stream(points)
                .map(point -> probe.at(point, drawControl(problem, rest, control, random)))
                .toList();
        double[] state = Axis.collect(problem.states(), Axis::half);
        double[] rate = Vectors.of(
                state.length,
                i -> Vectors.quantile(
                        Vectors.of(SAMPLES, k -> Math.abs(samples.get(k).rate()[i])), 0.6));
        double pace = Vectors.positiveOr(Vectors.mean(Vectors.of(state.length, i -> rate[i] / state[i])), 1);
        double[] driven = Vectors.of(SAMPLES, k -> samples.get(k).cost());
        return new Units(
                state,
                control,
                rest,
                Vectors.of(state.length, i -> Vectors.positiveOr(rate[i], pace * state[i])),
                Vectors.positiveOr(
                        cost, Vectors.positiveOr(Vectors.quantile(driven, 0.9) - Vectors.quantile(driven, 0.1), 1)),
                Vectors.quantile(Vectors.join(costs, driven), 0));
    }

    private static double[] rest(Problem problem, Probe probe, double[][] points) {
        for (double shift : new double[] {0, 1, -1, 1e-3, 1e3}) {
            double[] control = Axis.collect(
                    problem.controls(),
                    axis -> axis.isBounded()
                            ? axis.middle() + axis.half() * Math.tanh(shift) / 2
                            : axis.clip(axis.middle() + shift));
            if (Arrays.stream(points).anyMatch(point -> probe.at(point, control).isFinite())) {
                return control;
            }
        }
        throw new InputException("the dynamics or the " + problem.objective()
                + " are not finite anywhere in the ranges; look for a logarithm, a root or a division");
    }

    /** Half the bounds, or for an open control the size at which it costs as much as a typical state. */
    private static double controlSize(Axis axis, int j, Probe probe, double[] point, double[] rest, double cost) {
        if (axis.isBounded()) {
            return Vectors.positiveOr(axis.half(), 1);
        }
        double base = probe.at(point, rest).cost();
        double direction = Double.isInfinite(axis.high()) ? 1 : -1;
        double low = -50;
        double high = 50;
        for (int step = 0; step < 16; step++) {
            double middle = (low + high) / 2;
            if (Math.abs(probe.at(point, Vectors.moved(rest, j, direction * Math.exp(middle)))
                                    .cost()
                            - base)
                    < cost) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return Math.abs(low) > 49 ? 1 : Math.exp(low);
    }

    private static double[] drawControl(Problem problem, double[] rest, double[] size, SplittableRandom random) {
        return Vectors.of(
                rest.length, j -> problem.controls().get(j).clip(rest[j] + size[j] * random.nextDouble(-1, 1)));
    }

    double[] drawControl(Problem problem, SplittableRandom random) {
        return drawControl(problem, rest, control, random);
    }

    /** The time that a typical state takes to cross half its range. */
    public double crossingTime() {
        return Vectors.quantile(Vectors.of(state.length, i -> state[i] / rate[i]), 0.45);
    }
}
