package pilambda.internal.analysis;

/**
 * The times that matter in a problem. Every duration and step elsewhere is a multiple of one of them.
 *
 * @param time <em>the</em> time scale: the time over which most of the cost arises
 * @param duration long enough for a good controller to settle, or for the discount to leave nothing
 * @param fastest the largest magnitude among the eigenvalues of the linearisations
 * @param decay the largest magnitude among their real parts
 */
public record TimeScales(double time, double duration, double fastest, double decay) {
    /** With this many decay times in the time scale, stability costs an explicit method more than solves cost an implicit one. */
    private static final double STIFF = 60;

    /** An oscillation of more radians than this in the time scale sets the length of the steps. */
    private static final double RADIANS = 20;

    /** A fast oscillation is no reason for an implicit method, which would damp it. */
    public boolean isStiff() {
        return decay * time > STIFF;
    }

    /** The time scale of the steps of an integrator. */
    public double stepTime() {
        return isStiff() ? time : Math.min(time, RADIANS / fastest);
    }
}
