package pilambda.internal.policy;

import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.numerics.OdeStepper;
import pilambda.internal.problem.Problem;

/**
 * What a controller meets that it was not trained for.
 *
 * @param actual the true plant; null if that is the model
 * @param period how long each control is held, as by a digital controller; 0 for continuous feedback
 * @param seed the seed from which the noise is drawn
 */
public record Scenario(@Nullable AnalysedProblem actual, double period, InputSchedule schedule, long seed) {
    public static final Scenario NOMINAL = new Scenario(null, 0, InputSchedule.NONE, 0);

    /** The problem as it was posed, with its own {@code period}. */
    public static Scenario posed(Problem problem) {
        return NOMINAL.heldFor(problem.manoeuvre().period());
    }

    /** Whether nothing differs from the problem as it was posed. */
    public boolean isNominal(Problem problem) {
        return actual == null && period == problem.manoeuvre().period() && schedule.times().length == 0 && seed == 0;
    }

    /** Whether there are timed events: samples of a digital controller, or scheduled changes of the inputs. */
    public boolean hasEvents() {
        return period > 0 || schedule.times().length > 0;
    }

    public Scenario with(InputSchedule other) {
        return new Scenario(actual, period, other, seed);
    }

    public Scenario heldFor(double other) {
        return new Scenario(actual, other, schedule, seed);
    }

    public Scenario drawnBy(long other) {
        return new Scenario(actual, period, schedule, other);
    }

    /** A duration, rounded up so that it ends at a sample. */
    public double wholePeriods(double duration) {
        return period > 0 ? Math.ceil(duration / period) * period : duration;
    }

    /** When the control that acts at a time was computed. */
    public double sampleTime(double time) {
        return period > 0 ? Math.min(time, Math.floor(time / period + OdeStepper.INSTANT) * period) : time;
    }
}
