package pilambda.internal.integration;

import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.OdeStepper;
import pilambda.internal.policy.ClosedLoop;
import pilambda.internal.policy.Scenario;
import pilambda.internal.problem.PointLayout;

/** The events of a {@link Scenario} along one trajectory: changes of the inputs, and the samples of a digital controller. */
final class Timetable {
    private final Scenario scenario;
    private final PointLayout layout;
    private final Program.Caller open;
    private final double instant;
    private int changes;
    private long samples = 1;

    /** The control that is held since the last sample. It is null when a new sample is due. */
    private double @Nullable [] held;

    Timetable(ClosedLoop loop) {
        scenario = loop.scenario();
        layout = loop.analysed().problem().layout();
        open = loop.open().caller();
        instant = OdeStepper.INSTANT * loop.analysed().times().time();
    }

    /**
     * Applies the zero-order hold. If a sample is due, the law's control is stored. Between samples, the control, the
     * flow and the running cost are overwritten with those of the stored control.
     */
    void adjust(double[] point, double[] costate, double[] control, double[] flow, double[] cost) {
        if (held == null) {
            held = control.clone();
        } else if (scenario.period() > 0) {
            double[][] results = open.call(point, costate, held);
            System.arraycopy(results[0], 0, flow, 0, results[0].length);
            cost[0] = results[1][0];
            System.arraycopy(held, 0, control, 0, held.length);
        }
    }

    /** The time of the next event, or infinity. */
    double next() {
        return Math.min(nextChange(), nextSample());
    }

    private double nextChange() {
        return hasChangesLeft() ? scenario.schedule().times()[changes] : Double.POSITIVE_INFINITY;
    }

    private double nextSample() {
        return scenario.period() > 0 ? samples * scenario.period() : Double.POSITIVE_INFINITY;
    }

    boolean hasChangesLeft() {
        return changes < scenario.schedule().times().length;
    }

    boolean isDue(double time) {
        return next() <= time + instant;
    }

    /**
     * Carries out the events that are due at a time. New inputs are written into y, whose leading components are the
     * point.
     */
    void advance(double time, double[] y) {
        for (; nextChange() <= time + instant; changes++) {
            System.arraycopy(
                    scenario.schedule().inputs()[changes],
                    0,
                    y,
                    layout.dimension(),
                    layout.inputs().size());
        }
        for (; nextSample() <= time + instant; samples++) {
            held = null;
        }
    }
}
