package pilambda.internal.problem;

import java.util.List;
import org.ejml.data.Complex_F64;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;

/**
 * The linear-quadratic problem at a steady state, and its discounted Riccati solution. Where the cost has a kink or no
 * curvature, a secant or a small penalty stands in, and the solution is marked as approximate.
 */
final class Linearisation {
    private static final double STEP = 1e-5;
    private static final double SECANT = 0.1;
    private static final double LEAST_CONTROL_COST = 0.02;

    private final Problem problem;
    private final Probe probe;
    private final Units units;
    private final SteadyStates.Candidate at;
    private final int d;
    private final double[] scale;
    private boolean exact = true;

    Linearisation(Problem problem, Probe probe, Units units, SteadyStates.Candidate at) {
        this.problem = problem;
        this.probe = probe;
        this.units = units;
        this.at = at;
        d = problem.dimension();
        scale = Vectors.join(units.state(), units.control());
    }

    /** Null if the linearisation cannot be stabilised, or the steady state is no minimum. */
    @Nullable
    Lqr solve() {
        int n = scale.length;
        SimpleMatrix jacobian = probe.jacobian(at.state(), at.control());
        SimpleMatrix weights = halfHessian();
        double[] slope = sample(0, 0).byControl();
        for (int k = 0; k < n; k++) {
            boolean held = k >= d && Math.abs(slope[k - d]) * scale[k] > 1e-6 * units.cost() && isAtBound(k - d);
            for (int i = 0; i < n; i++) {
                if (i < d) {
                    jacobian.set(i, k, held ? 0 : jacobian.get(i, k) * scale[k] / scale[i]);
                }
                if (held) {
                    weights.set(i, k, i == k ? 1 : 0);
                    weights.set(k, i, i == k ? 1 : 0);
                }
            }
        }
        SimpleMatrix r = weights.extractMatrix(d, n, d, n);
        if (jacobian.hasUncountable() || weights.hasUncountable() || !Riccati.isPositiveDefinite(r)) {
            return null;
        }
        SimpleMatrix b = jacobian.cols(d, n);
        SimpleMatrix inverse = r.invert();
        SimpleMatrix cross = weights.extractMatrix(d, n, 0, d);
        SimpleMatrix identity = SimpleMatrix.identity(d);
        SimpleMatrix a = jacobian.cols(0, d).minus(b.mult(inverse).mult(cross)).plus(-problem.discount() / 2, identity);
        SimpleMatrix g = b.mult(inverse).mult(b.transpose());
        SimpleMatrix q = weights.extractMatrix(0, d, 0, d)
                .minus(cross.transpose().mult(inverse).mult(cross));
        SimpleMatrix p = Riccati.solve(a, g, q);
        // A marginal mode that the cost ignores has no strictly stabilising solution, but a nearby problem has.
        p = p != null ? p : Riccati.solve(a, g, q.plus(1e-12, identity));
        if (p == null) {
            return null;
        }
        SimpleMatrix gain = inverse.mult(b.transpose().mult(p).plus(cross));
        List<Complex_F64> poles = Riccati.eigenvalues(jacobian.cols(0, d).minus(b.mult(gain)));
        double[] matrix = p.getDDRM().getData();
        return new Lqr(
                Vectors.of(d * d, k -> matrix[k] * units.cost() / (scale[k / d] * scale[k % d])),
                Vectors.of((n - d) * d, k -> gain.get(k) * scale[d + k / d] / scale[k % d]),
                poles.isEmpty() ? 0 : poles.get(0).real,
                poles.stream().mapToDouble(Complex_F64::getMagnitude).max().orElse(0),
                exact);
    }

    private boolean isAtBound(int j) {
        Axis axis = problem.controls().get(j);
        return Math.min(at.control()[j] - axis.low(), axis.high() - at.control()[j]) < 1e-9 * scale[d + j];
    }

    /** Half the Hessian of H in the scaled state and control, over the cost's unit. */
    private SimpleMatrix halfHessian() {
        int n = scale.length;
        SimpleMatrix hessian = new SimpleMatrix(n, n);
        for (int k = 0; k < n; k++) {
            Probe.Sample above = sample(k, STEP);
            Probe.Sample below = sample(k, -STEP);
            for (int i = 0; i < n; i++) {
                double change = i < d
                        ? above.byState()[i] - below.byState()[i]
                        : above.byControl()[i - d] - below.byControl()[i - d];
                hessian.set(k, i, change * scale[i] / (4 * STEP * units.cost()));
            }
        }
        hessian = hessian.plus(hessian.transpose()).scale(0.5);
        for (int k = 0; k < n; k++) {
            double secant =
                    (height(k, SECANT) + height(k, -SECANT) - 2 * height(k, 0)) / (2 * SECANT * SECANT * units.cost());
            double local = hessian.get(k, k);
            boolean kinked = secant > 1e-9 && local > 100 * secant;
            boolean flat = secant > 1e-9 && Math.abs(local) < 1e-2 * secant;
            if (kinked || flat || (k >= d && Math.abs(local) < 1e-9)) {
                exact = false;
                for (int i = 0; kinked && i < n; i++) {
                    hessian.set(i, k, 0);
                    hessian.set(k, i, 0);
                }
                hessian.set(k, k, k < d ? secant : Math.max(secant, LEAST_CONTROL_COST));
            }
        }
        return hessian;
    }

    private double height(int k, double step) {
        Probe.Sample sample = sample(k, step);
        return sample.cost() + Vectors.dot(sample.rate(), at.costate());
    }

    private Probe.Sample sample(int k, double step) {
        return probe.at(
                k < d ? Vectors.moved(at.state(), k, step * scale[k]) : at.state(),
                k < d ? at.control() : Vectors.moved(at.control(), k - d, step * scale[k]),
                at.costate(),
                1);
    }
}
