package pilambda.internal.analysis;

/**
 * The times that matter in a problem. Every duration and step elsewhere is a multiple of one of them.
 *
 * <p>"The <em>time scale</em>" always means {@link #time}. It is estimated from the linearised closed loop, or without
 * one from the time that a typical state takes to cross a {@linkplain pilambda.internal.survey.Units half-range}. It is
 * at most 1/ρ, and at most half the horizon.
 *
 * @param time the time over which most of the cost arises
 * @param duration the horizon, or else a time long enough for a good controller to settle, or for the discount to leave
 *     nothing
 * @param fastest the largest magnitude among the eigenvalues of the linearisations
 * @param decay the largest magnitude among their real parts. Like {@code fastest}, it is a rate.
 */
public record TimeScales(double time, double duration, double fastest, double decay) {
    /**
     * A problem is stiff if its fastest mode decays more than this many times faster than the time scale. An explicit
     * method then needs so many steps to stay stable that an implicit one is cheaper, despite its linear solves.
     */
    private static final double STIFF = 60;

    /**
     * If the fastest mode turns through more radians than this in one time scale, {@link #stepTime} is shortened to the
     * time that it takes for this many.
     */
    private static final double RADIANS = 20;

    /**
     * Whether to integrate with an implicit method. Only fast decay counts: a fast oscillation does not, since an
     * implicit method would damp it.
     */
    public boolean isStiff() {
        return decay * time > STIFF;
    }

    /** The time scale of the steps of an integrator. */
    public double stepTime() {
        return isStiff() ? time : Math.min(time, RADIANS / fastest);
    }
}
