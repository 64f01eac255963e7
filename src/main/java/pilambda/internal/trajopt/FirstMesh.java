package pilambda.internal.trajopt;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.Complex_F64;
import pilambda.internal.input.Failure;

/** Makes the coarse mesh on which routes are sought, and the mesh of a {@code period}. */
final class FirstMesh {
    /** Enough for a few switches of a control. More would slow every first guess, and refinement adds them where they pay. */
    private static final int INTERVALS = 20;

    /** Where the end is open, the last interval is about this many times as long as the first, since the cost arises early. */
    private static final double GRADING = 20;

    /** An interval spans at most this many radians of a lasting oscillation, or growth times of an unstable mode. */
    private static final double PHASE = 1.5;

    /** It is cut into no more than so many parts for that, which bounds the work of a guess. */
    private static final int MOST_PARTS = 12;

    /** A step times the fastest rate. The explicit method is stable up to 2.8, and this leaves room for the rates to change. */
    private static final double STRIDE = 1.2;

    /** If an interval needs more explicit steps than this because a mode decays fast, two implicit steps are cheaper. */
    private static final int STIFF = 24;

    /** A layer that so many halvings do not resolve is too brief to matter to the cost. */
    private static final int LAYERS = 10;

    /** The most periods that a trajectory may last. Each is an interval, with matrices of its own. */
    private static final int MOST_PERIODS = 50_000;

    private FirstMesh() {}

    /** Equal intervals, or growing ones if the end is open. A free duration takes the place of the one given. */
    static Mesh plain(Formulation formulation, double origin, double duration, int fineness) {
        int count = fineness * INTERVALS;
        Mesh.Interval whole = formulation.isFree()
                ? new Mesh.Interval(origin, 0, 0, 1, 2)
                : new Mesh.Interval(origin, 0, duration, 0, 2);
        IntToDoubleFunction share = k -> formulation.ending() == Formulation.Ending.OPEN
                ? (Math.pow(GRADING, (double) k / count) - 1) / (GRADING - 1)
                : (double) k / count;
        return new Mesh(
                IntStream.range(0, count)
                        .mapToObj(k -> whole.part(share.applyAsDouble(k), share.applyAsDouble(k + 1), 2))
                        .toList(),
                false,
                false);
    }

    /** The mesh with intervals and steps short enough for the plant's modes, which are given as eigenvalues. */
    static Mesh fitted(Mesh mesh, double duration, List<Complex_F64> modes) {
        double fastest = largest(modes, Complex_F64::getMagnitude);
        double lasting = largest(modes, mode -> Math.max(mode.real, Math.abs(mode.imaginary) + Math.min(0, mode.real)));
        double decay = largest(modes, mode -> -mode.real);
        List<Mesh.Interval> parts = new ArrayList<>();
        for (Mesh.Interval interval : mesh.intervals()) {
            int count = (int) Math.max(1, Math.min(MOST_PARTS, Math.ceil(interval.span(duration) * lasting / PHASE)));
            IntStream.range(0, count).forEach(k -> parts.add(interval.part((double) k / count, (k + 1.0) / count, 2)));
        }
        boolean implicit = parts.stream().anyMatch(part -> part.span(duration) * decay / STRIDE > STIFF);
        if (implicit && mesh.get(0).lengthShare() == 0) {
            addLayers(parts, decay);
        }
        return new Mesh(
                parts.stream()
                        .map(part -> part.part(
                                0,
                                1,
                                even(Math.min(STIFF, part.span(duration) * (implicit ? lasting : fastest) / STRIDE))))
                        .toList(),
                false,
                implicit);
    }

    /** Halves the first and the last interval again and again toward the ends, where fast modes make boundary layers. */
    private static void addLayers(List<Mesh.Interval> parts, double decay) {
        for (int level = 0; level < LAYERS; level++) {
            for (int k : new int[] {parts.size() - 1, 0}) {
                Mesh.Interval whole = parts.get(k);
                if (whole.length() * decay > 1) {
                    parts.set(k, whole.part(0.5, 1, 2));
                    parts.add(k, whole.part(0, 0.5, 2));
                }
            }
        }
    }

    private static double largest(List<Complex_F64> modes, ToDoubleFunction<Complex_F64> rate) {
        return modes.stream().mapToDouble(rate).filter(Double::isFinite).reduce(0, Math::max);
    }

    private static int even(double steps) {
        return 2 * (int) Math.max(1, Math.ceil(steps / 2));
    }

    /** So many whole periods, and then one more interval. That lasts until the end, or as long as it likes if the end is free. */
    static Mesh held(Formulation formulation, Iterate unheld, long periods) {
        double period = formulation.problem().manoeuvre().period();
        if (periods > MOST_PERIODS) {
            throw new Failure("the trajectory lasts " + periods + " periods, and at most " + MOST_PERIODS
                    + " can be solved for; so short a 'period' can be left out");
        }
        double[] times = unheld.times(formulation.problem().dimension());
        List<Mesh.Interval> intervals = new ArrayList<>();
        for (int k = 0; k <= periods; k++) {
            double from = times[0] + k * period;
            int within = Mesh.intervalAt(times, from);
            int steps = even(period
                    / (times[within + 1] - times[within])
                    * unheld.mesh().get(within).steps());
            intervals.add(
                    k == periods && formulation.isFree()
                            ? new Mesh.Interval(from, 0, 0, 1, steps)
                            : new Mesh.Interval(
                                    from,
                                    0,
                                    k == periods && formulation.ending() == Formulation.Ending.HORIZON
                                            ? times[times.length - 1] - from
                                            : period,
                                    0,
                                    steps));
        }
        return new Mesh(intervals, true, unheld.mesh().implicit());
    }
}
