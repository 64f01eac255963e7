package pilambda.internal.integration;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.BrownianPath;
import pilambda.internal.numerics.OdeStepper;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Scenario;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.survey.Boundaries;

/**
 * Draws sample paths by Heun's method on the drift and the cost, with Itô's increment σ(x)ΔW. Its weak order is 2 for additive
 * noise, and otherwise 1. It serves one thread at a time.
 *
 * <p>For a span of kind {@code COST} the martingale ∫ exp(−ρt) λ̂·σ dW is taken off the total. Its mean is 0 whatever λ̂ is, and
 * the better that is, the less variance remains.
 */
public final class PathStepper {
    /**
     * In training, a path has run away once a state is this many half-ranges out. That is far beyond any place that
     * gets labels.
     */
    private static final double ESCAPE = 1e3;

    /**
     * Outside training, a path has run away only at this many half-ranges. A state such as wealth may grow
     * exponentially and still have a finite cost.
     */
    private static final double GROWTH = 1e30;

    /**
     * A path that is only looked at after each step misses crossings in between. Moving the boundary toward it by this many
     * standard deviations of a step makes up for that (Gobet and Menozzi, 2010).
     */
    private static final double SHIFT = 0.5826;

    /**
     * The step limit needs the stiffness ‖Δg‖/‖Δx‖, which normally comes from the previous step. Before the first step,
     * it comes from a trial move along the drift that lasts this share of an unrefined step.
     */
    private static final double PROBE = 1e-2;

    /** A breach below this is well within the tolerance of the constraints. */
    private static final double OVERSTEP = Boundaries.TOLERANCE / 10;

    /** A step goes far beyond a target if its drift covers the distance so many times. */
    private static final double OVERSHOOT = 4;

    private final Policy policy;
    private final AnalysedProblem analysed;
    private final Span span;
    private final int refinement;
    private final StepControl control;
    private final Function<double[][], List<Snapshot>> law;
    private final Program.Caller shock;
    private final @Nullable Crossing crossing;
    private final Violations violations;

    public PathStepper(Policy policy, Span span, int refinement) {
        this.policy = policy;
        this.span = span;
        this.refinement = refinement;
        analysed = policy.analysed();
        control = new StepControl(analysed, refinement);
        law = Snapshot.taker(policy);
        shock = policy.loop().shock().caller();
        crossing = Crossing.of(policy.loop());
        violations = new Violations(policy);
    }

    public SamplePath draw(double[] start, long seed) {
        return new Walk(
                        span.kind() == Span.Kind.ACTUAL
                                ? start
                                : analysed.cyclic().reduced(start),
                        seed)
                .run();
    }

    /** One path so far. */
    private final class Walk {
        private final BrownianPath brownian;
        private final SplittableRandom signs;
        private final @Nullable Timetable timetable;
        private final Trajectory trajectory;
        private final List<SamplePath.Node> nodes = new ArrayList<>();
        private final double duration;
        private final Trajectory.End expiry;
        private SamplePath.Stage here;
        private double time;
        private double total;
        private double lastLength;
        private boolean precise = true;

        private double stiffness;

        Walk(double[] start, long seed) {
            Scenario scenario = policy.loop().scenario();
            double left = analysed.termination().timeLeft(start);
            brownian = new BrownianPath(
                    seed, analysed.problem().noise().size(), control.interval(left, scenario.period()));
            signs = new SplittableRandom(~seed);
            timetable = scenario.hasEvents() ? new Timetable(policy.loop()) : null;
            trajectory = new Trajectory(start.length + 2);
            duration = Math.min(span.duration(), left)
                    - OdeStepper.INSTANT * analysed.times().time();
            expiry = span.expiry(left);
            here = stage(start);
        }

        SamplePath run() {
            if (isDefined(here)) {
                record(new SamplePath.Node(here, here, 0, new double[0]));
                double[] flow = here.seen().flow();
                noteStiffness(
                        stage(Vectors.of(flow.length, i -> here.point()[i] + PROBE * brownian.length() * flow[i])));
                boolean going = true;
                while (going) {
                    going = !hasEnded() && step();
                }
            }
            return new SamplePath(trajectory, nodes, precise);
        }

        private SamplePath.Stage stage(double[] point) {
            Snapshot seen = law.apply(new double[][] {point}).get(0);
            if (timetable != null) {
                double[] cost = {seen.cost()};
                timetable.adjust(point, seen.gradient(), seen.control(), seen.flow(), cost);
                seen = new Snapshot(seen.value(), seen.gradient(), seen.control(), seen.flow(), cost[0]);
            }
            return new SamplePath.Stage(
                    point,
                    new Snapshot(seen.value(), seen.gradient(), seen.control(), reduced(seen.flow()), seen.cost()));
        }

        private double[] reduced(double[] rate) {
            if (span.kind() != Span.Kind.ACTUAL) {
                analysed.cyclic().reduceRate(rate);
            }
            return rate;
        }

        private double[] shock(double[] white) {
            return reduced(shock.call(here.point(), here.seen().control(), white)[0]);
        }

        private boolean isDefined(SamplePath.Stage stage) {
            return Vectors.isFinite(stage.seen().flow())
                    && Double.isFinite(stage.seen().cost())
                    && Vectors.isFinite(shock.call(stage.point(), stage.seen().control(), brownian.increment())[0]);
        }

        private double weight(double at) {
            return Math.exp(-analysed.problem().discount() * at);
        }

        private void record(SamplePath.Node node) {
            trajectory.add(
                    Vectors.join(here.point(), new double[] {total, time}),
                    Vectors.join(
                            here.seen().flow(),
                            new double[] {weight(time) * here.seen().cost(), 1}));
            if (span.kind() == Span.Kind.RESIDUAL) {
                nodes.add(node);
            }
        }

        private Crossing.@Nullable Approach approach() {
            return crossing == null ? null : crossing.approach(here.point(), here.seen());
        }

        private boolean hasEnded() {
            double[] reduced = analysed.cyclic().reduced(here.point());
            Crossing.Approach approach = approach();
            if (approach != null && approach.distance() <= SHIFT * approach.spread() * Math.sqrt(lastLength)) {
                trajectory.finish(Trajectory.End.ARRIVED);
            } else if (analysed.termination().distance(reduced) < span.radius()
                    && (timetable == null || !timetable.hasChangesLeft())) {
                trajectory.finish(Trajectory.End.SETTLED);
            } else if (time >= duration) {
                trajectory.finish(expiry);
            }
            return trajectory.end() != Trajectory.End.FAILED
                    || !analysed.problem().contains(reduced, span.kind() == Span.Kind.RESIDUAL ? ESCAPE : GROWTH);
        }

        private double limit() {
            double[] white = Vectors.of(brownian.increment().length, j -> signs.nextBoolean() ? 1 : -1);
            double[] spread = shock(white);
            double limit =
                    control.limit(here.point(), here.seen().flow(), spread, stiffness, noiseSlope(white, spread));
            Crossing.Approach approach = approach();
            limit = approach == null ? limit : Math.min(limit, StepControl.beforeTarget(approach));
            return Math.min(
                    limit,
                    (timetable == null ? duration : Math.min(duration, timetable.next()))
                            - time
                            + 2 * OdeStepper.INSTANT * analysed.times().time());
        }

        /** σ′, the slope of the noise along its own direction. It grows without bound where a root vanishes. */
        private double noiseSlope(double[] white, double[] spread) {
            if (analysed.problem().noise().isAdditive()) {
                return 0;
            }
            double[] x = here.point();
            double move = PROBE * Math.sqrt(brownian.length());
            double[] near = reduced(shock.call(
                            Vectors.of(x.length, i -> x[i] + move * spread[i]),
                            here.seen().control(),
                            white)[0]);
            return Vectors.positiveOr(
                    control.norm(Vectors.of(x.length, i -> near[i] - spread[i]), x) / (move * control.norm(spread, x)),
                    0);
        }

        private boolean canHalve() {
            return brownian.depth() < refinement + StepControl.MOST_HALVINGS;
        }

        /**
         * Takes one step. If it leaves the domain of the formulas, it is halved, and when no more halvings are allowed,
         * it is taken without its noise. Returns false if that fails too.
         */
        private boolean step() {
            double limit = limit();
            while (brownian.depth() < refinement || (canHalve() && brownian.length() > limit)) {
                brownian.halve();
            }
            Crossing.Approach approach = approach();
            if (approach != null
                    && approach.closing() * brownian.length() > OVERSHOOT * approach.distance()
                    && !canHalve()) {
                return arrive(approach);
            }
            SamplePath.Node next = attempt(brownian.increment());
            while ((next == null || oversteps(next)) && canHalve()) {
                brownian.halve();
                next = attempt(brownian.increment());
            }
            precise &= next != null;
            next = next != null ? next : attempt(new double[brownian.increment().length]);
            if (next != null) {
                accept(next);
            }
            return next != null;
        }

        /** Goes straight to the target, where even the shortest step would go far beyond it and be paid for in full. */
        private boolean arrive(Crossing.Approach approach) {
            double length = approach.distance() / approach.closing();
            double[] flow = here.seen().flow();
            double[] point = Vectors.of(flow.length, i -> here.point()[i] + length * flow[i]);
            Snapshot there = law.apply(new double[][] {point}).get(0);
            SamplePath.Stage end = new SamplePath.Stage(
                    point,
                    new Snapshot(
                            there.value(),
                            there.gradient(),
                            here.seen().control(),
                            flow,
                            here.seen().cost()));
            accept(new SamplePath.Node(end, here, length, new double[brownian.increment().length]));
            trajectory.finish(Trajectory.End.ARRIVED);
            return false;
        }

        /** Whether a step crosses a constraint. As a rule a shorter one lets the barrier act in time. */
        private boolean oversteps(SamplePath.Node next) {
            return violations.at(next.here().point()).breach() > OVERSTEP
                    && violations.at(here.point()).breach() <= OVERSTEP;
        }

        private SamplePath.@Nullable Node attempt(double[] increment) {
            double h = brownian.length();
            double[] x = here.point();
            double[] flow = here.seen().flow();
            double[] kick = shock(increment);
            SamplePath.Stage trial = stage(Vectors.of(x.length, i -> x[i] + h * flow[i] + kick[i]));
            SamplePath.Stage next = isDefined(trial)
                    ? stage(Vectors.of(
                            x.length,
                            i -> trial.point()[i] + h / 2 * (trial.seen().flow()[i] - flow[i])))
                    : trial;
            return isDefined(next) ? new SamplePath.Node(next, trial, h, increment) : null;
        }

        private void noteStiffness(SamplePath.Stage near) {
            double[] x = here.point();
            double change = control.norm(
                    Vectors.of(
                            x.length, i -> near.seen().flow()[i] - here.seen().flow()[i]),
                    x);
            stiffness =
                    Vectors.positiveOr(change / control.norm(Vectors.of(x.length, i -> near.point()[i] - x[i]), x), 0);
        }

        private void accept(SamplePath.Node next) {
            Snapshot from = here.seen();
            double h = next.length();
            // The cost is taken at the same two stages that moved the state. At any other points, a law that switches
            // would be charged for controls that it did not apply.
            total += h
                    / 2
                    * (weight(time) * from.cost()
                            + weight(time + h) * next.trial().seen().cost());
            total -= span.kind() == Span.Kind.COST
                    ? weight(time + h) * Vectors.dot(from.gradient(), shock(next.increment()))
                    : 0;
            noteStiffness(next.trial());
            time += h;
            lastLength = h;
            here = next.here();
            brownian.pass();
            if (timetable != null && timetable.isDue(time)) {
                timetable.advance(time, here.point());
                here = stage(here.point());
            }
            record(next);
        }
    }
}
