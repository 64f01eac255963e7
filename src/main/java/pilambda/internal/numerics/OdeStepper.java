package pilambda.internal.numerics;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * One adaptive integration of ẏ = f(y), turned inside out: it names the {@link #probe} at which it needs f, and
 * {@link #advance}s once the {@link #rate} is filled in. Many steppers can so share one batched evaluation, while each
 * keeps its own steps. The last component of y is the elapsed time.
 */
public abstract class OdeStepper {
    /** Steps allowed at a tolerance of 1e-3. A tighter one gets more, as the order of the method demands. */
    private static final int MOST_STEPS = 15_000;

    private static final double REFERENCE_TOLERANCE = 1e-3;

    /** However tight the tolerance, the steps allowed grow by no more than this factor. */
    private static final double MOST_STEPS_GROWTH = 50;

    /** A W-method keeps its order with an old Jacobian, so that is renewed only this often, or after a rejection. */
    private static final int JACOBIAN_STEPS = 24;

    /** Differences for the Jacobian, relative to a typical size and to the value itself: both well above rounding. */
    private static final double JACOBIAN_STEP = 1e-6;

    private static final double JACOBIAN_ROUNDING = 1e-12;

    /** The usual step control (Hairer, Nørsett and Wanner): a safety factor, and limits on how fast a step changes. */
    private static final double SAFETY = 0.9;

    private static final double LEAST_FACTOR = 0.2;
    private static final double MOST_FACTOR = 4;

    /** A limit within this multiple of the step is reached in two equal steps, which leaves no sliver. */
    private static final double SLIVER = 1.5;

    /** A step below this share of the time scale is lost in rounding: the solution has a singularity. */
    private static final double SINGULAR_STEP = 1e-12;

    /** The step, as a share of the time scale, that is taken whatever its error once the solution chatters. */
    private static final double LEAST_STEP = 1e-2;

    /** The count of short steps at which the least step is reached, and what an accepted one adds to it. */
    private static final double FULL_STRAIN = 400;

    private static final double ACCEPTED_STRAIN = 0.2;

    /** A longer step than this shows that the short ones were for a single switch, as on a cycle, and no chatter. */
    private static final double FREE_STEP = 2 * LEAST_STEP;

    /** No step is forced whose error is this share of the solution: that is a blow-up, and no chatter. */
    private static final double LARGEST_FORCED_ERROR = 0.3;

    /** Times that differ by less than this share of the time scale are the same. */
    public static final double INSTANT = 1e-9;

    /** Near a goal errors are relative to the distance from it, down to this share of the ranges. */
    protected static final double SMALLEST_SIZE = 0.02;

    /** A strict step is short if it is under this share of what a smooth solution would allow. */
    private static final double SHORT_STEP = 0.03;

    /** A strict integration stalls after this many short steps, less those that long ones have made up for. */
    private static final double STALLING_STRAIN = 2000;

    private static final double RECOVERY = 0.9;

    /** How an integration stands. */
    public enum Status {
        RUNNING,
        DONE,
        /** The solution ran into a place where f is not finite. */
        SINGULAR,
        /** The steps ran into their limit. */
        STALLED
    }

    private enum Phase {
        RATE,
        JACOBIAN,
        STAGE
    }

    public final double[] y;
    public final double[] probe;
    public final double[] rate;
    private final double[] slope;
    private final double[] error;
    private final double[][] k;
    private final Tableau method;
    private final @Nullable StageSolver stages;
    private final double tolerance;
    private final double time;
    private final double mostSteps;
    private final boolean strict;
    private final double shortStep;
    private Phase phase = Phase.RATE;
    private int index;
    private int attempts;
    private double strain;
    private int jacobianAge = JACOBIAN_STEPS;
    private double wanted;
    private double step;
    private Status status = Status.RUNNING;

    protected OdeStepper(double[] start, Accuracy accuracy) {
        int size = start.length;
        method = accuracy.method();
        tolerance = accuracy.tolerance();
        time = accuracy.time();
        strict = accuracy.strict();
        this.y = start;
        this.probe = start.clone();
        this.rate = new double[size];
        this.slope = new double[size];
        this.error = new double[size];
        this.k = new double[method.a().length][size];

        this.stages = method.isImplicit() ? new StageSolver(size) : null;

        this.mostSteps =
                MOST_STEPS * Math.max(1, Math.min(MOST_STEPS_GROWTH, method.root(REFERENCE_TOLERANCE / tolerance)));
        this.wanted = time * method.root(tolerance) / 2;
        this.shortStep = SHORT_STEP * wanted;
    }

    /** The size of a change in y, where 1 is the size of the solution itself. */
    protected abstract double norm(double[] change);

    /** A typical size of component i. */
    protected abstract double unit(int i);

    /** Sees y and its rate at the start and after each step. Returns the longest next step allowed, or 0 to stop. */
    protected abstract double visit();

    /** Called at the start and after each step. True says that f has changed, and must be evaluated again. */
    protected boolean changesEquation() {
        return false;
    }

    /** The share of an accurate step, from y to the probe, that does not pass an event. Under 1, the step is taken again. */
    protected double shareBeforeEvent() {
        return 1;
    }

    /** Called when the probes since the last step have come to nothing. */
    protected void rejected() {}

    /** Starts the count of steps again, after an event that was bound to end a step. */
    protected final void renew() {
        attempts = 0;
    }

    public final boolean isRunning() {
        return status == Status.RUNNING;
    }

    public final Status status() {
        return status;
    }

    public final double elapsed() {
        return y[y.length - 1];
    }

    public final void advance() {
        switch (phase) {
            case RATE -> arrive();
            case JACOBIAN -> {
                requireNonNull(stages).setColumn(index, rate, slope, probe[index] - y[index]);
                nextColumn(index + 1);
            }
            case STAGE -> stage();
        }
    }

    private void arrive() {
        if (!Vectors.isFinite(rate)) {
            status = Status.SINGULAR;
            return;
        }
        if (changesEquation()) {
            return;
        }
        System.arraycopy(rate, 0, slope, 0, rate.length);
        double limit = visit();
        status = limit > 0 ? Status.RUNNING : Status.DONE;
        step = wanted < limit && limit < SLIVER * wanted ? limit / 2 : Math.min(wanted, limit);
        if (isRunning()) {
            attempt();
        }
    }

    private void attempt() {
        if (step < SINGULAR_STEP * time) {
            status = Status.SINGULAR;
        } else if (++attempts > mostSteps || (strict && strain > STALLING_STRAIN)) {
            status = Status.STALLED;
        } else if (stages != null && jacobianAge >= JACOBIAN_STEPS) {
            jacobianAge = 0;
            nextColumn(0);
        } else {
            if (stages != null) {
                stages.prepare(step * method.gamma());
            }
            System.arraycopy(slope, 0, rate, 0, rate.length);
            phase = Phase.STAGE;
            index = 0;
            stage();
        }
    }

    private void nextColumn(int column) {
        if (column == y.length) {
            attempt();
            return;
        }
        phase = Phase.JACOBIAN;
        index = column;
        System.arraycopy(y, 0, probe, 0, y.length);
        probe[column] += JACOBIAN_STEP * unit(column) + JACOBIAN_ROUNDING * Math.abs(y[column]);
    }

    private void stage() {
        System.arraycopy(rate, 0, k[index], 0, rate.length);
        if (stages != null) {
            stages.solve(method, k, index);
        }
        index++;
        double[] weights = index < k.length ? method.a()[index] : method.weights();
        for (int i = 0; i < y.length; i++) {
            double sum = 0;
            for (int j = 0; j < index; j++) {
                sum += weights[j] * k[j][i];
            }
            probe[i] = y[i] + step * sum;
        }
        if (index == k.length) {
            judge();
        }
    }

    private void judge() {
        for (int i = 0; i < y.length; i++) {
            error[i] = 0;
            for (int j = 0; j < k.length; j++) {
                error[i] += step * (method.weights()[j] - method.embedded()[j]) * k[j][i];
            }
        }
        double size = Vectors.isFinite(error) ? norm(error) : Double.POSITIVE_INFINITY;
        double least = leastStep(size);
        boolean forced = step <= least && size < LARGEST_FORCED_ERROR;
        double factor = Math.max(LEAST_FACTOR, Math.min(MOST_FACTOR, SAFETY * method.root(tolerance / size)));
        double share = size <= tolerance || forced ? shareBeforeEvent() : 1;
        if (share < 1) {
            step *= share;
            rejected();
            attempt();
        } else if (size <= tolerance || forced) {
            wanted = Math.max(least, step < wanted && factor > 1 ? Math.max(wanted, step * factor) : step * factor);
            jacobianAge++;
            System.arraycopy(probe, 0, y, 0, y.length);
            phase = Phase.RATE;
            if (stages == null) {
                arrive();
            }
        } else {
            jacobianAge = jacobianAge > JACOBIAN_STEPS / 4 ? JACOBIAN_STEPS : jacobianAge;
            step = step > least ? Math.max(least, step * factor) : step * factor;
            wanted = step;
            rejected();
            attempt();
        }
    }

    /** Counts the strain of the step just tried. On a sliding surface only a tiny step meets the tolerance. */
    private double leastStep(double size) {
        if (strict) {
            strain = step < shortStep && step >= wanted ? strain + 1 : strain * RECOVERY;
            return 0;
        }
        strain += step < LEAST_STEP * time ? size > tolerance ? 1 : ACCEPTED_STRAIN : 0;
        strain *= step > FREE_STEP * time && size <= tolerance ? RECOVERY : 1;
        return LEAST_STEP * time * Math.min(1, Math.pow(strain / FULL_STRAIN, 3));
    }
}
