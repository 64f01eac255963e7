package pilambda.internal.evaluation;

import java.nio.DoubleBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Termination;
import pilambda.internal.integration.BatchIntegrator;
import pilambda.internal.integration.Span;
import pilambda.internal.integration.Trajectory;
import pilambda.internal.labels.Smoothing;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.prior.EstimatedEnd;
import pilambda.internal.problem.Problem;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.trajopt.Hint;
import pilambda.internal.trajopt.OptimalTrajectory;
import pilambda.internal.trajopt.Precision;
import pilambda.internal.trajopt.TrajectoryOptimiser;

/** What the trajectory optimiser can tell of an analysed problem without noise. It is compiled when it is first needed. Thread-safe. */
public final class Optimum {
    /** A start counts as infeasible if none of so many guesses leads to a trajectory. One is direct, and one follows the dynamics. */
    private static final int FEASIBLE_GUESSES = 2;

    /** Reaching a target may take a swing or a detour, so it gets more. */
    private static final int ARRIVING_GUESSES = 4;

    /** A hint's trajectory only has to show the route, so it is integrated at this loose tolerance, with any switch this wide. */
    private static final double HINT_TOLERANCE = 1e-3;

    private static final double HINT_WIDTH = 0.05;

    /** It ends within this squared distance of a goal, typical starts being at 1. */
    private static final double HINT_RADIUS = 1e-4;

    /** For a reported optimum it begins with the policy's own trajectory, and tries this many in all if they lead to different routes. */
    private static final int GUESSES = 12;

    /** A policy that beats a known optimum by this share of its cost, which is beyond the optimiser's error, has a better route. */
    private static final double BEATEN = 1e-3;

    private final AnalysedProblem analysed;
    private final Map<DoubleBuffer, OptimalTrajectory> known = new ConcurrentHashMap<>();
    private @Nullable TrajectoryOptimiser optimiser;

    public Optimum(AnalysedProblem analysed) {
        this.analysed = analysed;
    }

    public synchronized TrajectoryOptimiser optimiser() {
        if (optimiser == null) {
            optimiser = new TrajectoryOptimiser(
                    analysed.problem().posed(), analysed.units(), () -> new EstimatedEnd(analysed));
        }
        return optimiser;
    }

    /** Whether a start can be infeasible at all. A start is feasible if some control keeps the constraints, and arrives where it must. */
    public boolean hasConditions() {
        Problem problem = analysed.problem();
        boolean unending = problem.isEndless() && analysed.termination().kind() == Termination.Kind.NEVER;
        return !problem.hasNoise()
                && !unending
                && (problem.hasLimits() || analysed.termination().mustArrive());
    }

    /** Whether a law has shown that its start is feasible. */
    public static boolean showsFeasible(Outcome outcome) {
        return outcome.keepsConstraints() && !outcome.isLost();
    }

    /** Looks for a trajectory that shows a start to be feasible. One at the very edge may be missed. */
    public TrajectoryOptimiser.Attempt anyTrajectory(double[] start, Workers workers) {
        return optimiser()
                .anyTrajectory(
                        start,
                        analysed.termination().mustArrive() ? ARRIVING_GUESSES : FEASIBLE_GUESSES,
                        workers::checkCancelled);
    }

    /** Optimises from a start on the calling thread. It begins with the trajectory of a {@link #hinting} policy, if there is one. */
    public TrajectoryOptimiser.Attempt attempt(
            double[] start, @Nullable Policy hinting, int guesses, Precision precision, Workers workers) {
        return optimiser()
                .attempt(
                        start,
                        hinting == null ? null : hint(hinting, start, workers),
                        guesses,
                        precision,
                        workers::checkCancelled);
    }

    /**
     * The optimum to compare a policy's outcome with. It is remembered, and is sought again only if a later policy beats it.
     *
     * @param hinting see {@link #hinting}
     * @param check throws if the search is to be given up
     */
    public TrajectoryOptimiser.Attempt rival(Outcome own, Policy hinting, Runnable check, Workers workers) {
        DoubleBuffer key = DoubleBuffer.wrap(own.start());
        OptimalTrajectory earlier = known.get(key);
        if (earlier != null && !(earlier.value() > own.cost() + BEATEN * Math.abs(own.cost()))) {
            return new TrajectoryOptimiser.Attempt(earlier, 0);
        }
        TrajectoryOptimiser.Attempt attempt =
                optimiser().attempt(own.start(), hint(hinting, own.start(), workers), GUESSES, Precision.FINE, check);
        OptimalTrajectory found = attempt.found();
        if (found == null || (earlier != null && earlier.value() < found.value())) {
            return new TrajectoryOptimiser.Attempt(earlier, attempt.seconds());
        }
        known.put(key, found);
        return attempt;
    }

    /** From how many starts a {@link #rival} is remembered. */
    public int knownStarts() {
        return known.size();
    }

    /** The outcomes of the feasible starts. */
    public List<Outcome> feasible(List<Outcome> outcomes, Workers workers) {
        return feasible(outcomes, outcomes, workers);
    }

    /** The same, where another law from the same starts may have shown that. */
    public List<Outcome> feasible(List<Outcome> outcomes, List<Outcome> others, Workers workers) {
        if (!hasConditions()) {
            return outcomes;
        }
        List<Boolean> feasible = workers.map(
                outcomes.size(),
                k -> showsFeasible(outcomes.get(k))
                        || showsFeasible(others.get(k))
                        || anyTrajectory(outcomes.get(k).start(), workers).found() != null);
        return IntStream.range(0, outcomes.size())
                .filter(feasible::get)
                .mapToObj(outcomes::get)
                .toList();
    }

    /** A policy in the form in which it gives hints quickly. */
    public static Policy hinting(Policy policy) {
        return policy.switches() ? Smoothing.of(policy.differentiable(), HINT_WIDTH) : policy;
    }

    /** The motion from a start under a {@link #hinting} policy, or null if it fails or misses a target that it must reach. */
    public static @Nullable Hint hint(Policy policy, double[] start, Workers workers) {
        AnalysedProblem analysed = policy.analysed();
        Span span = new Span(
                analysed.times().duration(), HINT_RADIUS, Span.lenient(analysed, HINT_TOLERANCE), Span.Kind.ACTUAL);
        return hint(
                policy,
                new BatchIntegrator(policy, workers)
                        .follow(new double[][] {start}, span)
                        .get(0));
    }

    private static @Nullable Hint hint(Policy policy, Trajectory path) {
        boolean arrives = path.end() == Trajectory.End.ARRIVED;
        if (path.end() == Trajectory.End.FAILED
                || (policy.analysed().termination().mustArrive() && !arrives)) {
            return null;
        }
        Function<double[][], List<Snapshot>> law = Snapshot.taker(policy);
        DoubleFunction<double[]> point = time -> {
            double[] at = path.point(0);
            path.interpolate(time, at);
            return at;
        };
        return new Hint(
                path.duration(),
                arrives,
                point,
                time -> law.apply(new double[][] {point.apply(time)}).get(0).control());
    }

    /** What a control must do for its start to be feasible, such as "keeps the constraints". */
    public String duty() {
        String arrives = analysed.problem().manoeuvre().hasFinal()
                ? "meets 'final'"
                : analysed.termination().mustArrive() ? "meets 'until'" : "";
        return !analysed.problem().hasConstraints()
                ? arrives
                : "keeps the constraints" + (arrives.isEmpty() ? "" : " and " + arrives);
    }
}
