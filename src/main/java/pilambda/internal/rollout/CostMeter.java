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
import pilambda.internal.problem.Axis;

/**
 * Measures total costs over an infinite or finite horizon. Trajectories are followed leg by leg, until they reach a goal
 * or the horizon, or until what is left of the total is known.
 */
public final class CostMeter {
    /** The squared distance from a goal at which the Riccati solution takes over. What it misses is of higher order still. */
    private static final double RADIUS = 1e-8;

    /**
     * A leg lasts 1/LEGS of {@link pilambda.internal.analysis.TimeScales#duration}, in which a good controller settles.
     * The tail is judged by comparing successive legs. With a fixed horizon, a single leg covers the whole duration.
     */
    private static final int LEGS = 2;

    /**
     * A start that has not settled gets this many legs, which is twice what a good controller needs, before its total
     * is decided.
     */
    private static final int PATIENT_LEGS = 4;

    /** A start whose legs keep getting cheaper gets up to this many, since its total may be converging slowly. */
    private static final int MOST_LEGS = 16;

    /** A leg that costs less than this share of the one before shows a total that is still converging. */
    private static final double FALLING = 0.9;

    /**
     * The tail counts as known once its uncertainty is below this many {@link AnalysedProblem#valueUnit value units}.
     * With a discount, the uncertainty is how much the last leg changed the estimate of the tail. Without one, it is
     * the last leg's cost.
     */
    private static final double NEGLIGIBLE = 1e-6;

    /** If the tail is still uncertain by this many value units when the legs end, the cost is marked approximate. */
    private static final double NOTABLE = 1e-4;

    /**
     * A trajectory that fails beyond this many half-ranges has grown without bound. One that fails nearer has more
     * likely left the domain of a formula. Only the first kind can have a total of −∞.
     */
    private static final double OUTGROWN = 1e20;

    /** A state is at rest if a whole leg has moved it by less than this many half-ranges. */
    private static final double STILL = 1e-3;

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

    private boolean isStill(double[] from, double[] to) {
        List<Axis> states = analysed.problem().states();
        return IntStream.range(0, states.size())
                .allMatch(i -> Math.abs(states.get(i).difference(to[i], from[i]))
                        < STILL * states.get(i).half());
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
        private boolean still;
        private boolean precise = true;
        private @Nullable Outcome outcome;

        RunningTotal(double[] start, double predicted) {
            this.start = start;
            this.predicted = predicted;
            point = start;
        }

        void add(Leg leg) {
            double added = weight * leg.total();
            still = leg.reason() == Trajectory.End.CUT && isStill(point, leg.end());
            point = leg.end();
            total += added;
            weight *= Math.exp(-discount * leg.time());
            strayed |= leg.strayed();
            precise &= leg.precise();
            violation = violation.worse(leg.violation());
            arrived = leg.reason() == Trajectory.End.ARRIVED;
            legs++;
            if (leg.reason() == Trajectory.End.FAILED) {
                // If the state grows without bound while each leg gains more than the last, the total is −∞.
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

        /**
         * Decides after a leg whether to stop following this start, and if so sets its outcome. The total is finite if
         * the running cost has settled, or with a discount if the tail is known or the legs are still getting cheaper.
         *
         * @param added the discounted cost of the last leg
         * @param rate the mean running cost over that leg
         */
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
                    new Outcome.Diagnostics(
                            strayed, arrived ? 1 : 0, lasting, violation, 0, still || stabilised ? point : null));
        }
    }
}
