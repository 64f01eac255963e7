package pilambda.internal.riccati;

import pilambda.internal.numerics.Spline;

/**
 * A trajectory up to the horizon, about which Riccati's equation is solved.
 *
 * @param path the states, over the time
 * @param barrier the one that it is being optimised under
 * @param height the integral of that barrier, before its weight
 */
record Nominal(Spline path, Spline controls, double cost, BoundBarrier barrier, double height) {
    /** What the search minimises. */
    double merit() {
        return cost + barrier.weight() * height;
    }

    Nominal under(BoundBarrier other) {
        return new Nominal(path, controls, cost, other, height);
    }

    boolean touchesBound() {
        return controls.knots().stream().anyMatch(knot -> barrier.touches(knot.value()));
    }
}
