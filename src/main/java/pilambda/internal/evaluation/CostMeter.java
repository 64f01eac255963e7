package pilambda.internal.evaluation;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.characteristics.Rollouts;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.characteristics.Span;
import pilambda.internal.characteristics.Trajectory;
import pilambda.internal.characteristics.Violation;
import pilambda.internal.characteristics.Violations;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Termination;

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

    private final Rollouts rollouts;
    private final Plant plant;
    private final double discount;
    private final Termination.Tail tail;
    private final Termination.Tail terminal;
    private final Violations violations;

    public CostMeter(Rollouts rollouts) {
        this.rollouts = rollouts;
        plant = rollouts.policy().plant();
        discount = plant.problem().discount();
        tail = plant.termination().tail();
        terminal = Termination.terminalCost(plant.problem());
        violations = new Violations(rollouts.policy());
    }

    public List<Outcome> measure(double[][] starts) {
        List<Snapshot> first = Snapshot.of(rollouts.policy(), starts, rollouts.workers());
        List<Journey> all = IntStream.range(0, starts.length)
                .mapToObj(k -> new Journey(starts[k], first.get(k).value()))
                .toList();
        double length = rollouts.policy()
                .loop()
                .scenario()
                .wholePeriods(plant.analysis().duration() / (plant.termination().isCertain() ? 1 : LEGS));
        for (List<Journey> open = all;
                !open.isEmpty();
                open = open.stream().filter(journey -> journey.outcome == null).toList()) {
            List<Leg> legs = rollouts.follow(
                    open.stream().map(journey -> journey.point).toArray(double[][]::new),
                    length,
                    RADIUS,
                    Span.Kind.COST,
                    this::leg);
            for (int k = 0; k < legs.size(); k++) {
                open.get(k).add(legs.get(k));
            }
        }
        return all.stream().map(journey -> requireNonNull(journey.outcome)).toList();
    }

    private Leg leg(Trajectory path, boolean precise) {
        boolean strayed =
                path.count() == 0 || IntStream.range(0, path.count()).anyMatch(k -> !plant.covers(path.point(k)));
        return new Leg(
                path.lastPoint(new double[0]),
                path.duration(),
                path.lastTotal(),
                path.end(),
                !plant.problem().contains(path.lastPoint(plant.steadyState()), OUTGROWN),
                strayed,
                precise,
                violations.along(path));
    }

    /** One start's legs so far. */
    private final class Journey {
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

        Journey(double[] start, double predicted) {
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
            } else if (arrived) {
                lasting = 0;
                predicted = legs == 1 && leg.time() == 0 ? terminal.cost(point, 0) : predicted;
                finish(weight * terminal.cost(point, 0), true, 0);
            } else if (leg.reason() == Trajectory.End.SETTLED
                    || plant.termination().isCertain()) {
                lasting = 0;
                finish(weight * tail.cost(point, 0), true, 0);
            } else {
                double rate =
                        leg.total() / (discount > 0 ? -Math.expm1(-discount * leg.time()) / discount : leg.time());
                lasting = rate - discount * plant.termination().floor(point, 0);
                decide(added, rate);
                lastAdded = added;
                lastRate = rate;
            }
        }

        /** Ends the journey if its tail is known, given what the last leg added, and its mean running cost. */
        private void decide(double added, double rate) {
            boolean settled = Outcome.hasSettled(plant, point, rate);
            double doubt = discount > 0 ? weight * Math.abs(rate - lastRate) / discount : Math.abs(added);
            boolean falling = Math.abs(added) < FALLING * Math.abs(lastAdded);
            boolean known = doubt < NEGLIGIBLE * plant.valueUnit() && (settled || legs >= PATIENT_LEGS);
            if (!known && legs < (falling ? MOST_LEGS : PATIENT_LEGS)) {
                return;
            }
            if (discount > 0 ? known || falling : settled) {
                finish(discount > 0 ? weight * rate / discount : 0, settled, doubt);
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
                    !Double.isFinite(cost) || (precise && doubt < NOTABLE * plant.valueUnit()),
                    new Outcome.Course(strayed, arrived ? 1 : 0, lasting, violation, 0));
        }
    }
}
