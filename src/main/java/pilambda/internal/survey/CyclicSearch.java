package pilambda.internal.survey;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import pilambda.internal.input.Limits;
import pilambda.internal.numerics.Subspace;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

/**
 * Finds a problem's {@link CyclicCoordinates}. A direction is cyclic if the costs and conditions do not change along
 * it, and the dynamics change only along cyclic directions found before. Gradients at samples propose the directions,
 * and finite shifts then confirm them.
 *
 * <p>A state whose rate depends on itself is never cyclic, even if no cost depends on it. A capital stock, for example,
 * has a steady state to keep.
 */
public final class CyclicSearch {
    /**
     * Gradients are taken at one sample for each state, the fewest that could span the space, and at this many more.
     */
    private static final int SPARE_SAMPLES = 32;

    /**
     * Random shifts that must all change nothing before a direction is accepted. They are many, so that some hit even a
     * small obstacle.
     */
    private static final int CONFIRMING_SAMPLES = 4000;

    /** Samples lie in the ranges widened by these factors in turn, since a wall or the end of a domain may be outside. */
    private static final double[] WIDENINGS = {1, 3, 1, 30, 1000};

    /** A relative change, or an entry of a direction, below this is rounding. */
    private static final double ROUNDING = 1e-7;

    private final Problem problem;
    private final Probe probe;
    private final Units units;
    private final int d;
    private final SplittableRandom random = new SplittableRandom(Seeds.CYCLIC);

    public CyclicSearch(Problem problem, Probe probe, Units units) {
        this.problem = problem;
        this.probe = probe;
        this.units = units;
        d = problem.dimension();
    }

    public CyclicCoordinates find() {
        List<double[]> found = List.of();
        while (d <= Limits.QUICK_DIMENSION) {
            List<double[]> more = unseen(Subspace.of(d, found));
            if (more.size() <= found.size()) {
                break;
            }
            found = more;
        }
        return confirmed(pivoted(found));
    }

    /** The directions that never affect a cost or a condition. Unlike cyclic ones, they may affect their own rates. */
    public CyclicCoordinates findUnobservable() {
        List<double[]> found = unseen(Subspace.of(d, new Subspace(d).complement()));
        for (int before = d; !found.isEmpty() && found.size() < before; ) {
            before = found.size();
            found = unseen(Subspace.of(d, found));
        }
        return confirmed(pivoted(found));
    }

    /**
     * A basis, in half-ranges, of the directions along which no cost or condition changes, and the dynamics change only
     * within the ignored subspace.
     */
    private List<double[]> unseen(Subspace ignored) {
        Subspace seen = new Subspace(d);
        List<double[]> watched = ignored.complement();
        for (int k = 0; k < d + SPARE_SAMPLES && !seen.isWhole(); k++) {
            double[] point = draw(k);
            double[] control = units.drawControl(problem, random);
            seen.add(scaled(probe.at(point, control).byState()));
            seen.add(scaled(probe.terminal(point).gradient()));
            for (int i = 0;
                    i
                            < problem.constraints().size()
                                    + problem.formulas().until().size();
                    i++) {
                int chosen = i;
                seen.add(scaled(probe.conditions(point, control, other -> other == chosen ? 1 : 0)[1]));
            }
            if (!watched.isEmpty()) {
                double[] rate = watched.get(k % watched.size());
                seen.add(scaled(probe.at(
                                point,
                                control,
                                Vectors.of(d, i -> (Math.abs(rate[i]) < ROUNDING ? 0 : rate[i]) / units.state()[i]),
                                0)
                        .byState()));
            }
        }
        return seen.complement();
    }

    private double[] scaled(double[] gradient) {
        return Vectors.of(d, i -> gradient[i] * units.state()[i]);
    }

    private double[] draw(int k) {
        double widening = WIDENINGS[k % WIDENINGS.length];
        return problem.layout()
                .atShareOfTime(
                        Axis.collect(
                                problem.layout().variables(),
                                axis -> axis.middle() + widening * axis.half() * random.nextDouble(-1, 1)),
                        random::nextDouble);
    }

    /** Gauss-Jordan elimination with the largest entries as pivots, so that reducing widens no range by much. */
    private CyclicCoordinates pivoted(List<double[]> basis) {
        List<double[]> rows = new ArrayList<>(basis);
        int[] pivots = new int[rows.size()];
        for (int k = 0; k < rows.size(); k++) {
            double[] row = rows.get(k);
            int pivot = IntStream.range(0, d)
                    .reduce((a, b) -> Math.abs(row[b]) > Math.abs(row[a]) + ROUNDING ? b : a)
                    .orElseThrow();
            double[] unit = Vectors.of(d, i -> row[i] / row[pivot]);
            rows.replaceAll(other -> Vectors.of(d, i -> other[i] - other[pivot] * unit[i]));
            rows.set(k, unit);
            pivots[k] = pivot;
        }
        return new CyclicCoordinates(IntStream.range(0, rows.size())
                .mapToObj(k -> new CyclicCoordinates.Direction(
                        pivots[k],
                        problem.states().get(pivots[k]).middle(),
                        Vectors.of(d, i -> tidy(rows.get(k)[i], units.state()[i] / units.state()[pivots[k]]))))
                .toList());
    }

    /**
     * Converts an entry of a direction to the user's units, and snaps it to a whole number if it is within rounding of
     * one. A pivot may travel any number of ranges, which would magnify an error such as 0.99999999 for 1.
     */
    private static double tidy(double entry, double scale) {
        double shift = entry * scale;
        return Math.abs(shift - Math.rint(shift)) < ROUNDING * Math.min(1, scale) ? Math.rint(shift) : shift;
    }

    private CyclicCoordinates confirmed(CyclicCoordinates proposed) {
        CyclicCoordinates kept = new CyclicCoordinates(proposed.directions().stream()
                .filter(direction ->
                        IntStream.range(0, CONFIRMING_SAMPLES).allMatch(k -> changesNothing(proposed, direction, k)))
                .toList());
        return kept.directions().size() == proposed.directions().size() ? kept : confirmed(kept);
    }

    private boolean changesNothing(CyclicCoordinates cyclic, CyclicCoordinates.Direction direction, int k) {
        double[] point = draw(k);
        double[] control = units.drawControl(problem, random);
        double by = draw(k)[direction.pivot()] - point[direction.pivot()];
        double[] before = figures(cyclic, point, control);
        double[] after = figures(
                cyclic,
                Vectors.of(point.length, i -> point[i] + (i < d ? by * direction.shift()[i] : 0)),
                control);
        return IntStream.range(0, before.length)
                .allMatch(i -> Double.isFinite(before[i])
                        ? Math.abs(after[i] - before[i]) <= ROUNDING * (1 + Math.abs(before[i]))
                        : !Double.isFinite(after[i]));
    }

    /**
     * The numbers that a shift along a cyclic direction must leave unchanged: the reduced rates, the sign of each
     * condition, and the running and terminal costs. Rates and costs are divided by their typical sizes.
     */
    private double[] figures(CyclicCoordinates cyclic, double[] point, double[] control) {
        Probe.Sample sample = probe.at(point, control);
        cyclic.reduceRate(sample.rate());
        return Vectors.join(
                Vectors.of(d, i -> sample.rate()[i] / units.rate()[i]),
                Arrays.stream(probe.conditions(point, control, unused -> 0)[0])
                        .map(Math::signum)
                        .toArray(),
                new double[] {
                    sample.cost() / units.cost(), probe.terminal(point).cost() / (units.cost() * units.crossingTime())
                });
    }
}
