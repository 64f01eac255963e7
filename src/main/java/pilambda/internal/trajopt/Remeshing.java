package pilambda.internal.trajopt;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.numerics.OdeStepper;
import pilambda.internal.numerics.Vectors;

/** Carries a solution over to other meshes. It serves one thread at a time. */
final class Remeshing {
    /** An interval that needs more steps than this is better cut in two, which refinement then does. */
    private static final int MOST_STEPS = 32;

    private final Formulation formulation;
    private final Transcription program;
    private final Iterate iterate;
    private final double[] times;
    private final int d;

    /** @param program the one that the iterate solves */
    Remeshing(Transcription program, Iterate iterate) {
        this.program = program;
        this.iterate = iterate;
        formulation = program.formulation();
        d = formulation.problem().dimension();
        times = iterate.times(d);
    }

    /**
     * The error of the steps across an interval, from a second crossing with twice as many. It is the larger of the error in the
     * state, in its sizes, and of what the errors add to the cost, in the size given.
     */
    double error(int k, Scaling scaling, double costSize) {
        Mesh.Interval interval = iterate.mesh().get(k);
        double[] coarse = program.cross(interval, iterate.nodes()[k], iterate.controls()[k]);
        double[] fine =
                program.cross(interval.part(0, 1, 2 * interval.steps()), iterate.nodes()[k], iterate.controls()[k]);
        double state = 0;
        double cost = fine[d] - coarse[d];
        for (int i = 0; i < d; i++) {
            state = Math.max(state, Math.abs(fine[i] - coarse[i]) / scaling.variables()[i]);
            cost += iterate.costates()[k + 1][i] * (fine[i] - coarse[i]);
        }
        return Math.max(
                state * Math.exp(-formulation.problem().discount() * (times[k] - times[0])), Math.abs(cost) / costSize);
    }

    /**
     * The iterate with some intervals halved, and with more steps where they are too coarse.
     *
     * @param excess for each interval, its error over the error allowed
     */
    Iterate refined(IntPredicate halved, double[] excess) {
        Mesh mesh = iterate.mesh();
        List<Mesh.Interval> intervals = new ArrayList<>();
        for (int k = 0; k < mesh.size(); k++) {
            Mesh.Interval interval = mesh.get(k);
            double wanted = interval.steps()
                    * Math.pow(
                            excess[k] > 1 ? 2 * excess[k] : 1,
                            1.0 / RungeKuttaStep.Method.of(mesh).order());
            int parts = !mesh.held() && (halved.test(k) || wanted > MOST_STEPS) ? 2 : 1;
            int steps = 2 * (int) Math.max(1, Math.ceil(Math.min(MOST_STEPS, wanted / parts) / 2));
            IntStream.range(0, parts)
                    .forEach(part -> intervals.add(interval.part((double) part / parts, (part + 1.0) / parts, steps)));
        }
        return onto(mesh.with(intervals), iterate.freeDuration(d));
    }

    /** The iterate continued to twice its length, at its last state and control. Its duration must be fixed. */
    Iterate doubled() {
        Mesh mesh = iterate.mesh();
        Mesh.Interval longest = Collections.max(mesh.intervals(), Comparator.comparingDouble(Mesh.Interval::length));
        double end = times[mesh.size()];
        int count = (int) Math.ceil((end - times[0]) / longest.length());
        Stream<Mesh.Interval> more = IntStream.range(0, count)
                .mapToObj(k -> new Mesh.Interval(end + k * longest.length(), 0, longest.length(), 0, longest.steps()));
        return onto(mesh.with(Stream.concat(mesh.intervals().stream(), more).toList()), 0);
    }

    /** The same trajectory on another mesh, in which a free duration has the value given. */
    Iterate onto(Mesh mesh, double duration) {
        double[] at = mesh.times(duration);
        double[][] nodes = new double[at.length][];
        double[][] costates = new double[at.length][];
        double[][] controls = new double[mesh.size()][];
        for (int k = 0; k < at.length; k++) {
            int old = Mesh.intervalAt(times, at[k]);
            double share = share(old, at[k]);
            double[] state = state(old, share);
            nodes[k] = Vectors.of(formulation.nodeSize(), i -> i < d ? state[i] : Math.log(duration));
            costates[k] =
                    Iterate.control(Vectors.join(iterate.costates()[old], iterate.costates()[old + 1]), false, share);
            if (k < mesh.size()) {
                double middle = (at[k] + at[k + 1]) / 2;
                int within = Mesh.intervalAt(times, middle);
                controls[k] = mesh.held()
                        ? iterate.control(within, share(within, middle))
                        : Vectors.join(
                                iterate.control(within, share(within, at[k])),
                                iterate.control(within, share(within, at[k + 1])));
            }
        }
        return new Iterate(mesh, nodes, controls, costates, iterate.endMultipliers());
    }

    private double share(int k, double time) {
        return Math.max(0, Math.min(1, (time - times[k]) / (times[k + 1] - times[k])));
    }

    /** The state at a share of the way through an interval. */
    private double[] state(int k, double share) {
        if (share < OdeStepper.INSTANT || share > 1 - OdeStepper.INSTANT) {
            return iterate.nodes()[k + (int) Math.round(share)];
        }
        Mesh.Interval interval = iterate.mesh().get(k);
        double[] controls = iterate.mesh().held()
                ? iterate.controls()[k]
                : Vectors.join(iterate.control(k, 0), iterate.control(k, share));
        return program.cross(interval.part(0, share, interval.steps()), iterate.nodes()[k], controls);
    }
}
