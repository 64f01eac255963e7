package pilambda.internal.riccati;

import org.jspecify.annotations.Nullable;
import pilambda.internal.numerics.Spline;

/**
 * A trajectory up to the horizon, about which Riccati's equation is solved. Its splines are over the time.
 *
 * @param barrier the weight of the logarithmic barrier that keeps its controls inside their bounds, as a running cost
 * @param expansion its costate and then its cost to go, if a bound or a constraint holds it. Riccati's equation knows of neither,
 *     so only its curvature is then used. Null if nothing holds it, and that equation gives the whole value.
 */
public record Nominal(
        Spline path,
        Spline controls,
        double barrier,
        @Nullable Spline expansion) {}
