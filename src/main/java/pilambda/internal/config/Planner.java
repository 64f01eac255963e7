package pilambda.internal.config;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Program;
import pilambda.internal.input.Failure;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.problem.EndPenalty;
import pilambda.internal.problem.NamedStart;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.problem.Tube;
import pilambda.internal.survey.Boundaries;
import pilambda.internal.trajopt.OptimalTrajectory;
import pilambda.internal.trajopt.Precision;
import pilambda.internal.trajopt.TrajectoryOptimiser;

/** Works out a {@link Plan} from optimal trajectories. */
record Planner(Problem problem, TrajectoryOptimiser optimiser, Workers workers) {
    /** The tube's radius is this share of half of each state's travel, or of half its range if it has one. */
    private static final double RADIUS = 0.1;

    /** A state that travels less than this share of its first, made-up range hardly moves, and keeps that range. */
    private static final double STILL = 1e-3;

    /** The tube follows the path at so many times. They are nodes of the optimiser's mesh, which crowd where most happens. */
    private static final int ROWS = 64;

    /** The multipliers of {@code final} are compared among so many starts, each solved from at most so many guesses. */
    private static final int SAMPLES = 12;

    private static final int GUESSES = 4;

    /** The largest difference of multipliers among those makes a condition miss by this share of its spread, a fifth of what it may. */
    private static final double MISS = Boundaries.TOLERANCE / 5;

    /** @throws Failure if there is no optimal trajectory to plan by */
    Plan plan() {
        OptimalTrajectory nominal =
                problem.manoeuvre().hasStart() ? optimiser.solve(NamedStart.usual(problem), 0, workers) : null;
        double[][] ranges = problem.states().stream()
                .map(axis -> new double[] {axis.low(), axis.high()})
                .toArray(double[][]::new);
        Plan region = nominal == null || problem.manoeuvre().ranged()
                ? new Plan(ranges, null, EndPenalty.NONE)
                : around(nominal, ranges);
        return problem.manoeuvre().hasFinal()
                ? new Plan(region.ranges(), region.tube(), penalty(nominal, region.appliedTo(problem)))
                : region;
    }

    private Plan around(OptimalTrajectory nominal, double[][] given) {
        int d = problem.dimension();
        double[][] path = Arrays.stream(times(nominal))
                .mapToObj(time -> Vectors.join(new double[] {time}, Arrays.copyOf(nominal.point(time), d)))
                .toArray(double[][]::new);
        double[][] ranges = given.clone();
        double[] radius = new double[d];
        for (int i = 0; i < d; i++) {
            int column = i + 1;
            DoubleSummaryStatistics seen =
                    Arrays.stream(path).mapToDouble(row -> row[column]).summaryStatistics();
            double travel = seen.getMax() - seen.getMin();
            boolean follows =
                    problem.manoeuvre().unranged().contains(i) && travel > STILL * (given[i][1] - given[i][0]);
            radius[i] = RADIUS * (follows ? travel : given[i][1] - given[i][0]) / 2;
            ranges[i] = follows ? new double[] {seen.getMin() - radius[i], seen.getMax() + radius[i]} : given[i];
        }
        return new Plan(ranges, new Tube(path, radius), EndPenalty.NONE);
    }

    private static double[] times(OptimalTrajectory trajectory) {
        double[] nodes = trajectory.nodes();
        return Vectors.of(ROWS, k -> nodes[(int) Math.round((double) k * (nodes.length - 1) / (ROWS - 1))]);
    }

    /** @param region the problem with its ranges and its tube */
    private EndPenalty penalty(@Nullable OptimalTrajectory nominal, Problem region) {
        double[][] starts = region.drawStarts(SAMPLES, Seeds.PILOTS);
        @Nullable OptimalTrajectory[] solved = new OptimalTrajectory[SAMPLES];
        workers.forEach(
                SAMPLES,
                () -> k -> solved[k] = optimiser
                        .attempt(starts[k], null, GUESSES, Precision.ROUGH, workers::checkCancelled)
                        .found());
        List<OptimalTrajectory> all = Stream.concat(
                        Stream.ofNullable(nominal), Arrays.stream(solved).flatMap(Stream::ofNullable))
                .toList();
        if (all.isEmpty()) {
            throw new Failure("no trajectory was found that meets 'final' from any of " + SAMPLES
                    + " starts; try one with 'pilambda solve'");
        }
        double[] spreads = spreads(all);
        double[] multipliers = nominal != null
                ? nominal.endMultipliers()
                : Vectors.of(
                        spreads.length,
                        i -> Vectors.median(all.stream()
                                .mapToDouble(one -> one.endMultipliers()[i])
                                .toArray()));
        DoubleSummaryStatistics values =
                all.stream().mapToDouble(OptimalTrajectory::value).summaryStatistics();
        double least = Vectors.positiveOr(
                        values.getMax() - values.getMin(), optimiser.units().cost() * problem.horizon())
                * Math.exp(problem.discount() * problem.horizon());
        // A condition whose multiplier hardly varies must still be held against the errors of a fit, which go with the
        // values' spread.
        return new EndPenalty(
                multipliers,
                Vectors.of(
                        spreads.length,
                        i -> all.stream()
                                        .mapToDouble(one -> Math.abs(one.endMultipliers()[i] - multipliers[i]))
                                        .reduce(least / spreads[i], Math::max)
                                / (MISS * spreads[i])),
                spreads);
    }

    /** How much each condition varies along the trajectories, or 1 if it does not. */
    private double[] spreads(List<OptimalTrajectory> all) {
        Program.Caller excess = new Program(
                        List.of(problem.point()),
                        List.of(problem.manoeuvre().atEnd().excess()))
                .caller();
        List<double[]> seen = all.stream()
                .flatMap(one -> Arrays.stream(times(one)).mapToObj(time -> excess.call(one.point(time))[0]))
                .toList();
        return Vectors.of(seen.get(0).length, i -> {
            DoubleSummaryStatistics values =
                    seen.stream().mapToDouble(row -> row[i]).summaryStatistics();
            return Vectors.positiveOr(values.getMax() - values.getMin(), 1);
        });
    }
}
