package pilambda.internal.riccati;

import java.util.List;
import org.ejml.data.Complex_F64;
import org.ejml.simple.SimpleMatrix;
import org.jspecify.annotations.Nullable;
import pilambda.internal.numerics.Subspace;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Units;

/**
 * The linear-quadratic problem at a steady state, and its discounted Riccati solution. Where the cost has a kink or no
 * curvature, a secant or a small penalty stands in, and the solution is marked as approximate.
 */
public final class Linearisation {
    /** The step of the central differences that give the Hessian, as a share of a half-range or a control's size. */
    private static final double STEP = 1e-5;

    /**
     * The much wider step of a second difference of H, in the same units. It gives a finite, nonzero curvature even for
     * |x| or x⁴.
     */
    private static final double SECANT = 0.1;

    /**
     * A control with a kink or no curvature in its cost gets at least this weight in R, in typical costs for a move of
     * its own size. It is then cheap, but the closed loop's poles are not far beyond the plant's.
     */
    private static final double LEAST_CONTROL_COST = 0.02;

    /**
     * If the local curvature is this many times the secant's, H has a kink, as |x| does. If it is this many times
     * smaller, H is flat, as x⁴ is. In both cases the secant's is used.
     */
    private static final double MISMATCH = 100;

    /** A scaled curvature, or a scaled distance from a bound, counts as 0 below this. */
    private static final double ROUNDING = 1e-9;

    /**
     * A scaled slope of H counts as 0 below this. It is also the relative tolerance for the rank in {@link #across}.
     */
    private static final double LEVEL = 1e-6;

    /**
     * If the Riccati equation has no stabilising solution, it is tried again with this added to the diagonal of Q. That
     * helps where the cost ignores a mode on the imaginary axis.
     */
    private static final double NUDGE = 1e-12;

    private final Problem problem;
    private final Probe probe;
    private final Units units;
    private final SteadyState at;
    private final int d;
    private final double[] scale;
    private boolean exact = true;
    private SimpleMatrix across = new SimpleMatrix(0, 0);
    private @Nullable NoisyRiccati noisy;
    private int resting;
    private double fastestDecay;

    public Linearisation(Problem problem, Probe probe, Units units, SteadyState at) {
        this.problem = problem;
        this.probe = probe;
        this.units = units;
        this.at = at;
        d = problem.dimension();
        scale = Vectors.join(units.state(), units.control());
    }

    /** Null if the linearisation cannot be stabilised, or the steady state is no minimum. */
    @Nullable
    public Lqr solve() {
        int n = scale.length;
        SimpleMatrix jacobian = probe.jacobian(at.state(), at.control());
        SimpleMatrix weights = halfHessian();
        double[] slope = sample(0, 0).byControl();
        for (int k = 0; k < n; k++) {
            boolean held = k >= d && Math.abs(slope[k - d]) * scale[k] > LEVEL * units.cost() && isAtBound(k - d);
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
        NoisyRiccati.Plain plain = plain(jacobian, weights);
        if (plain == null) {
            return null;
        }
        SimpleMatrix gain = plain.gain();
        SimpleMatrix b = jacobian.cols(d, n);
        List<Complex_F64> poles = across.getNumRows() == 0
                ? List.of()
                : Riccati.eigenvalues(seenFrom(across, jacobian.cols(0, d).minus(b.mult(gain))));
        noisy = problem.hasNoise() ? withNoise(jacobian, weights, plain) : null;
        double[] matrix =
                (noisy == null ? plain.matrix() : noisy.matrix()).getDDRM().getData();
        double slowest = poles.isEmpty() ? -1 / units.crossingTime() : poles.get(0).real;
        boolean shaken = problem.hasNoise() && noisy == null;
        fastestDecay =
                poles.stream().mapToDouble(pole -> Math.abs(pole.real)).max().orElse(0);
        return new Lqr(
                Vectors.of(d * d, k -> matrix[k] * units.cost() / (scale[k / d] * scale[k % d])),
                Vectors.of((n - d) * d, k -> gain.get(k) * scale[d + k / d] / scale[k % d]),
                shaken ? 1 / units.crossingTime() : slowest,
                poles.stream().mapToDouble(Complex_F64::getMagnitude).max().orElse(0),
                exact && !shaken);
    }

    /** The solution that ignores any noise. It also sets the basis {@link #across}. */
    private NoisyRiccati.@Nullable Plain plain(SimpleMatrix jacobian, SimpleMatrix weights) {
        int n = scale.length;
        SimpleMatrix r = weights.extractMatrix(d, n, d, n);
        if (jacobian.hasUncountable() || weights.hasUncountable() || !Riccati.isPositiveDefinite(r)) {
            return null;
        }
        SimpleMatrix b = jacobian.cols(d, n);
        SimpleMatrix inverse = r.invert();
        SimpleMatrix cross = weights.extractMatrix(d, n, 0, d);
        SimpleMatrix a = jacobian.cols(0, d).minus(b.mult(inverse).mult(cross));
        SimpleMatrix q = weights.extractMatrix(0, d, 0, d)
                .minus(cross.transpose().mult(inverse).mult(cross));
        across = across(a, q);
        SimpleMatrix p = across.getNumRows() == 0
                ? new SimpleMatrix(d, d)
                : riccati(across, a, b.mult(inverse).mult(b.transpose()), q);
        return p == null
                ? null
                : new NoisyRiccati.Plain(p, inverse.mult(b.transpose().mult(p).plus(cross)));
    }

    private @Nullable NoisyRiccati withNoise(SimpleMatrix jacobian, SimpleMatrix weights, NoisyRiccati.Plain plain) {
        LocalNoise noise = new LocalNoise(problem, units);
        List<SimpleMatrix> columns = noise.columns(problem.layout().point(at.state(), 0), at.control());
        return NoisyRiccati.solve(
                jacobian,
                weights,
                problem.discount(),
                plain,
                raised -> plain(jacobian, raised),
                p -> noise.price(columns, p));
    }

    /** After {@link #solve}, the steady state with the running cost and the costate that any noise gives it. */
    public SteadyState corrected() {
        NoisyRiccati found = noisy;
        return found == null
                ? at
                : new SteadyState(
                        at.state(),
                        at.control(),
                        Vectors.of(d, i -> at.costate()[i] + found.slope()[i] * units.cost() / scale[i]),
                        at.cost() + found.level() * units.cost());
    }

    /** After {@link #solve}, the number of directions in which the state can rest at no extra cost. */
    public int restingDirections() {
        return resting;
    }

    /** After {@link #solve}, the largest magnitude among the real parts of the closed loop's eigenvalues. */
    public double fastestDecay() {
        return fastestDecay;
    }

    /**
     * An orthonormal basis, as rows, of the complement of the directions v with Av = 0 and Qv = 0. The state can rest
     * along those at no cost, so P is 0 there, and the Riccati equation is solved in this basis alone.
     */
    private SimpleMatrix across(SimpleMatrix a, SimpleMatrix q) {
        Subspace span = new Subspace(d);
        for (SimpleMatrix matrix : List.of(q, a.scale(units.crossingTime()))) {
            for (double[] row : matrix.toArray2()) {
                span.add(row, LEVEL * Math.max(Vectors.norm(row), Math.sqrt(LEVEL)));
            }
        }
        resting = d - span.basis().size();
        if (resting == d) {
            return new SimpleMatrix(0, d);
        }
        return span.isWhole()
                ? SimpleMatrix.identity(d)
                : new SimpleMatrix(span.basis().toArray(double[][]::new));
    }

    private static SimpleMatrix seenFrom(SimpleMatrix basis, SimpleMatrix matrix) {
        return basis.mult(matrix).mult(basis.transpose());
    }

    private @Nullable SimpleMatrix riccati(SimpleMatrix across, SimpleMatrix a, SimpleMatrix g, SimpleMatrix q) {
        SimpleMatrix identity = SimpleMatrix.identity(across.getNumRows());
        // Time is rescaled by the power of 1024 nearest to the crossing time. That improves the conditioning, and a
        // power of 2 adds no rounding error.
        double time = Math.scalb(1.0, 10 * Math.round(Math.getExponent(units.crossingTime()) / 10f));
        SimpleMatrix shifted =
                seenFrom(across, a).plus(-problem.discount() / 2, identity).scale(time);
        SimpleMatrix reach = seenFrom(across, g).scale(time * time);
        SimpleMatrix p = Riccati.solve(shifted, reach, seenFrom(across, q));
        p = p != null ? p : Riccati.solve(shifted, reach, seenFrom(across, q).plus(NUDGE, identity));
        return p == null ? null : seenFrom(across.transpose(), p).scale(time);
    }

    private boolean isAtBound(int j) {
        Axis axis = problem.controls().get(j);
        return Math.min(at.control()[j] - axis.low(), axis.high() - at.control()[j]) < ROUNDING * scale[d + j];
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
            boolean kinked = secant > ROUNDING && local > MISMATCH * secant;
            boolean flat = secant > ROUNDING && Math.abs(local) < secant / MISMATCH;
            if (kinked || flat || (k >= d && Math.abs(local) < ROUNDING)) {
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
