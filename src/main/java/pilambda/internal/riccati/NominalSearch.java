package pilambda.internal.riccati;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import pilambda.internal.numerics.Accuracy;
import pilambda.internal.numerics.Ode;
import pilambda.internal.numerics.Spline;
import pilambda.internal.numerics.Tableau;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Problem;
import pilambda.internal.survey.Survey;
import pilambda.internal.survey.Units;

/**
 * Finds a {@link TimeVaryingLqr} by iterative LQR from the mean start: solve Riccati's equation backward along a
 * trajectory, follow its law forward, and repeat while the cost falls. Bounds clip the control on the way forward alone. That
 * stalls where the law counts on a control that it does not have, so a trajectory that touches a bound is sought again
 * under a {@link BoundBarrier}.
 */
public final class NominalSearch {
    /** The table grows with the square of the dimension, and beyond this it costs many times what the network does. */
    private static final int MOST_STATES = 32;

    /** The nominal only has to be near the optimal trajectories, so the search is short, and ends at this relative gain. */
    private static final int ROUNDS = 20;

    private static final double SMALL_GAIN = 1e-4;
    private static final int HALVINGS = 10;

    /** Tolerances of the search, and of the trajectories and the last solution. */
    private static final double ROUGH = 1e-5;

    private static final double FINE = 1e-7;

    /**
     * The barrier's weights in turn, in typical running costs. The last leaves the cost about that share too high. With a lighter one
     * the linear law fails from starts that are off the trajectory.
     */
    private static final double[] WEIGHTS = {1, 1.0 / 4, 1.0 / 16, 1.0 / 64, 1.0 / 256};

    /** A search under one weight need only come within this share of what the weight itself costs. */
    private static final double CENTRED = 0.1;

    /** The barrier's integral, in horizons, against which its error is measured. It only ranks trials, and should not shorten the steps. */
    private static final double HEIGHT = 1e3;

    private final Problem problem;
    private final Probe probe;
    private final Units units;
    private final double time;
    private final int d;
    private final RiccatiSweeps sweeps;

    /** @param time the problem's time scale */
    public NominalSearch(Survey given, double time) {
        Survey survey = given.inputsAsStates();
        problem = survey.reduced();
        probe = new Probe(problem);
        this.time = time;
        units = survey.units();
        d = problem.dimension();
        sweeps = new RiccatiSweeps(survey, probe, time);
    }

    /** Null if no solution is found. */
    @Nullable
    public TimeVaryingLqr solve(double[][] starts) {
        if (d > MOST_STATES) {
            return null;
        }
        double[] start = Vectors.of(
                d,
                i -> problem.starts().length == 0
                        ? problem.states().get(i).middle()
                        : Vectors.median(Vectors.of(starts.length, k -> starts[k][i])));
        Nominal clipped = optimised(start, first(start, 0), SMALL_GAIN * units.cost() * time);
        TimeVaryingLqr solution = solutionAbout(clipped);
        Nominal inner = clipped.touchesBound() ? interior(start) : clipped;
        // A near tie goes to the clipped one, whose controls lie right on the bounds.
        boolean stalled = inner.cost() + inner.barrier().weight() * problem.horizon() < clipped.cost();

        TimeVaryingLqr better = stalled ? solutionAbout(inner) : null;
        return better != null ? better : solution;
    }

    private @Nullable TimeVaryingLqr solutionAbout(Nominal nominal) {
        RiccatiSweeps.Sweep sweep = sweeps.backward(nominal, FINE);
        return sweep == null ? null : sweeps.tabulated(sweep);
    }

    /** Follows the central path of an interior-point method. */
    private Nominal interior(double[] start) {
        Nominal nominal = first(start, units.cost());
        for (double share : WEIGHTS) {
            BoundBarrier barrier = barrier(share * units.cost());
            nominal = optimised(start, nominal.under(barrier), CENTRED * barrier.weight() * problem.horizon());
        }
        return nominal;
    }

    private BoundBarrier barrier(double weight) {
        return new BoundBarrier(problem.controls(), units.control(), weight);
    }

    private Nominal optimised(double[] start, Nominal first, double smallGain) {
        Nominal nominal = first;
        double gain = Double.POSITIVE_INFINITY;
        for (int round = 0; round < ROUNDS && gain >= smallGain && sweeps.canSearch(); round++) {
            RiccatiSweeps.Sweep sweep = sweeps.backward(nominal, ROUGH);
            Nominal next = sweep == null ? null : improved(start, sweep);
            if (next == null) {
                break;
            }
            gain = nominal.merit() - next.merit();
            nominal = next;
        }
        return nominal;
    }

    /** The trajectory of the first constant control that stays in the problem's domain, or else one that stands still. */
    private Nominal first(double[] start, double weight) {
        return units.constantControls(problem).stream()
                .map(control -> forward(start, barrier(weight), (t, x) -> control))
                .filter(Objects::nonNull)
                .findFirst()
                .orElseGet(() -> {
                    double[] ends = {0, problem.horizon()};
                    double[] still = Arrays.copyOf(start, d + 1);
                    return new Nominal(
                            Spline.through(ends, List.of(still, still)),
                            Spline.through(ends, List.of(units.rest(), units.rest())),
                            Double.MAX_VALUE,
                            barrier(weight),
                            0);
                });
    }

    private @Nullable Nominal improved(double[] start, RiccatiSweeps.Sweep sweep) {
        Spline laws = sweeps.laws(sweep);
        Nominal about = sweep.about();
        for (int halvings = 0; halvings < HALVINGS; halvings++) {
            Nominal trial = forward(start, about.barrier(), toward(laws, about, Math.scalb(1.0, -halvings)));
            if (trial != null && trial.merit() < about.merit()) {
                return trial;
            }
        }
        return null;
    }

    /** The feedback of some laws, with their step from the old controls shortened to a share. */
    private Ode.Equation toward(Spline laws, Nominal about, double share) {
        return (t, x) -> {
            double[] law = laws.at(t - problem.horizon()).value();
            double[] from = about.path().at(t).value();
            double[] old = about.controls().at(t).value();
            double[] offset = Vectors.of(d, i -> (x[i] - from[i]) / units.state()[i]);
            return Vectors.of(old.length, j -> {
                double[] row = Arrays.copyOfRange(law, j * (d + 1), (j + 1) * (d + 1));
                return about.barrier()
                        .moved(j, old[j], share * (row[d] - old[j]) + Vectors.dot(offset, Arrays.copyOf(row, d)));
            });
        };
    }

    /** The states, followed by the cost and the barrier so far. */
    private @Nullable Spline path(double[] start, BoundBarrier barrier, Ode.Equation law) {
        return Ode.solve(
                (t, y) -> {
                    double[] control = law.rate(t, y);
                    Probe.Sample sample = probe.at(problem.layout().point(y, t), control);
                    double kept = Math.exp(-problem.discount() * t);
                    return Vectors.join(sample.rate(), new double[] {
                        kept * sample.cost(), barrier.weight() == 0 ? 0 : kept * barrier.height(control)
                    });
                },
                Arrays.copyOf(start, d + 2),
                problem.horizon(),
                y -> Vectors.join(Vectors.of(d, i -> units.state()[i] + Math.abs(y[i] - start[i])), new double[] {
                    units.cost() * time + Math.abs(y[d]), HEIGHT * problem.horizon()
                }),
                new Accuracy(Tableau.PRECISE, FINE, time, true));
    }

    private @Nullable Nominal forward(double[] start, BoundBarrier barrier, Ode.Equation law) {
        Spline path = path(start, barrier, law);
        if (path == null) {
            return null;
        }
        double[] end = path.last().value();
        double cost = end[d]
                + Math.exp(-problem.discount() * problem.horizon())
                        * probe.terminal(end).cost();
        Spline controls = Spline.through(
                path.knots().stream().mapToDouble(Spline.Knot::at).toArray(),
                path.knots().stream()
                        .map(knot -> law.rate(knot.at(), knot.value()))
                        .toList());
        return Double.isFinite(cost) ? new Nominal(path, controls, cost, barrier, end[d + 1]) : null;
    }
}
