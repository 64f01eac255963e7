package pilambda.internal.rollout;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.integration.Violation;
import pilambda.internal.integration.Violations;
import pilambda.internal.policy.Snapshot;

/**
 * Measures total costs over an infinite or finite horizon. Trajectories are followed leg by leg, until they reach a goal
 * or the horizon, or until what is left of the total is known.
 */
public final class CostMeter {
    /** The squared distance from a goal at which the Riccati solution takes over. What it misses is of higher order still. */
    private static final double RADIUS = 1e-8;

    /** Legs to the analysis's duration; the legs that a start gets to settle; and the most while its cost still falls. */
    private static final int LEGS = 2;

    private static final int PATIENT_LEGS = 4;
    private static final int MOST_LEGS = 16;

    /** A leg that costs less than this share of the one before shows a total that is still converging. */
    private static final double FALLING = 0.9;

    /** In value units: a doubt about the tail that is not worth another leg, and one that makes the cost approximate. */
    private static final double NEGLIGIBLE = 1e-6;

    private static final double NOTABLE = 1e-4;

    /** A trajectory that fails this many half-ranges away has outgrown the integrator, and not left a formula's domain. */
    private static final double OUTGROWN = 1e20;

    private record Leg(
            double[] end,
            double time,
            double total,
            Trajectory.End reason,
            boolean overflowed,
            boolean strayed,
            boolean precise,
            Violation violation) {}

    private final PreciseRollout rollouts;
    private final AnalysedProblem analysed;
    private final double discount;
    private final Tail tail;
    private final Violations violations;

    public CostMeter(PreciseRollout rollouts) {
        this.rollouts = rollouts;
        analysed = rollouts.policy().analysed();
        discount = analysed.problem().discount();
        tail = new Tail(analysed);
        violations = new Violations(rollouts.policy());
    }

    public List<Outcome> measure(double[][] starts) {
        List<Snapshot> first =
                Snapshot.of(rollouts.policy(), starts, rollouts.rollout().workers());
        List<RunningTotal> all = IntStream.range(0, starts.length)
                .mapToObj(k -> new RunningTotal(starts[k], first.get(k).value()))
                .toList();
        double length = rollouts.policy()
                .loop()
                .scenario()
                .wholePeriods(
                        analysed.times().duration() / (analysed.termination().hasFixedHorizon() ? 1 : LEGS));
        for (List<RunningTotal> open = all;
                !open.isEmpty();
                open = open.stream().filter(total -> total.outcome == null).toList()) {
            List<Leg> legs = rollouts.follow(
                    open.stream().map(total -> total.point).toArray(double[][]::new),
                    length,
                    RADIUS,
                    Span.Kind.COST,
                    this::leg);
            for (int k = 0; k < legs.size(); k++) {
                open.get(k).add(legs.get(k));
            }
        }
        return all.stream().map(total -> requireNonNull(total.outcome)).toList();
    }

    private Leg leg(Trajectory path, boolean precise) {
        boolean strayed =
                path.count() == 0 || IntStream.range(0, path.count()).anyMatch(k -> !analysed.covers(path.point(k)));
        return new Leg(
                path.lastPoint(new double[0]),
                path.duration(),
                path.lastTotal(),
                path.end(),
                !analysed.problem().contains(path.lastPoint(analysed.steadyState()), OUTGROWN),
                strayed,
                precise,
                violations.along(path));
    }

    /** One start's legs so far. */
    private final class RunningTotal {
        private final double[] start;
        private double predicted;
        private Violation violation = Violation.NONE;
        private boolean arrived;
        private double[] point;
        private double weight = 1;
        private double total;
        private double lastAdded = Double.NaN;
        private double lastRate = Double.NaN;
        private double lasting = Double.NaN;
        private int legs;
        private boolean strayed;
        private boolean precise = true;
        private @Nullable Outcome outcome;

        RunningTotal(double[] start, double predicted) {
            this.start = start;
            this.predicted = predicted;
            point = start;
        }

        void add(Leg leg) {
            double added = weight * leg.total();
            point = leg.end();
            total += added;
            weight *= Math.exp(-discount * leg.time());
            strayed |= leg.strayed();
            precise &= leg.precise();
            violation = violation.worse(leg.violation());
            arrived = leg.reason() == Trajectory.End.ARRIVED;
            legs++;
            if (leg.reason() == Trajectory.End.FAILED) {
                // A state that outgrows all numbers while its cost falls ever faster gains without bound.
                boolean gaining = added < 0 && (legs == 1 || added < lastAdded) && leg.overflowed();
                lasting = Double.NaN;
                finish(gaining ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY, false, 0);
            } else if (leg.reason() != Trajectory.End.CUT) {
                double rest = tail.cost(leg.reason(), point, 0, 0);
                lasting = 0;
                predicted = arrived && legs == 1 && leg.time() == 0 ? rest : predicted;
                finish(weight * rest, true, 0);
            } else {
                double rate =
                        leg.total() / (discount > 0 ? -Math.expm1(-discount * leg.time()) / discount : leg.time());
                lasting = rate - discount * analysed.termination().floor(point, 0);
                decide(added, rate);
                lastAdded = added;
                lastRate = rate;
            }
        }

        /** Ends the run if its tail is known, given what the last leg added, and its mean running cost. */
        private void decide(double added, double rate) {
            boolean settled = Outcome.hasSettled(analysed, point, rate);
            double doubt = discount > 0 ? weight * Math.abs(rate - lastRate) / discount : Math.abs(added);
            boolean falling = Math.abs(added) < FALLING * Math.abs(lastAdded);
            boolean known = doubt < NEGLIGIBLE * analysed.valueUnit() && (settled || legs >= PATIENT_LEGS);
            if (!known && legs < (falling ? MOST_LEGS : PATIENT_LEGS)) {
                return;
            }
            if (discount > 0 ? known || falling : settled) {
                finish(weight * tail.cost(Trajectory.End.CUT, point, rate, 0), settled, doubt);
            } else {
                finish(Math.copySign(Double.POSITIVE_INFINITY, added), false, 0);
            }
        }

        private void finish(double rest, boolean stabilised, double doubt) {
            double cost = Double.isNaN(total + rest) ? Double.POSITIVE_INFINITY : total + rest;
            outcome = new Outcome(
                    start,
                    cost,
                    predicted,
                    stabilised && Double.isFinite(cost),
                    !Double.isFinite(cost) || (precise && doubt < NOTABLE * analysed.valueUnit()),
                    new Outcome.Diagnostics(strayed, arrived ? 1 : 0, lasting, violation, 0));
        }
    }
}
