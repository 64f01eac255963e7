package pilambda.internal.evaluation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import pilambda.internal.characteristics.Characteristics;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Snapshot;
import pilambda.internal.characteristics.Span;
import pilambda.internal.characteristics.Trajectory;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.ProblemAnalysis;
import pilambda.internal.problem.Vectors;

/**
 * One closed-loop run at equal steps of time.
 *
 * @param rows each the time, the states, the controls, and the discounted cost or reward so far
 * @param failed whether it ended early, by running away or leaving the problem's domain
 */
public record Simulation(List<double[]> rows, boolean failed) {
    /** The time by which the closed loop has settled from these starts, or else a time that shows its behaviour. */
    public static double naturalDuration(Policy policy, double[][] starts, Workers workers) {
        ProblemAnalysis analysis = policy.plant().analysis();
        if (!analysis.termination().hasGoal()) {
            return analysis.duration();
        }
        double longest = Collections.max(new Characteristics(policy, workers)
                .follow(starts, new Span(analysis.duration(), 1e-6, 1e-3, true), Trajectory::duration));
        return Double.parseDouble(Words.number(Math.max(longest, analysis.time()), 2));
    }

    public static List<Simulation> run(
            Policy policy, double[][] starts, double duration, int steps, double tolerance, Workers workers) {
        return new Characteristics(policy, workers)
                .follow(starts, new Span(duration, 0, tolerance, false), path -> sample(policy, path, duration, steps));
    }

    private static Simulation sample(Policy policy, Trajectory path, double duration, int steps) {
        Problem problem = policy.problem();
        int size = problem.pointSize();
        boolean failed = path.end() == Trajectory.End.FAILED;
        Function<double[][], List<Snapshot>> law = Snapshot.taker(policy);
        List<double[]> rows = new ArrayList<>();
        for (int k = 0; k <= steps && path.count() > 0; k++) {
            double time = (failed ? path.duration() : Math.min(duration, path.duration() * (1 + 1e-9))) * k / steps;
            double[] node = new double[size + 1];
            path.interpolate(Math.min(time, path.duration()), node);
            double[] state =
                    Vectors.of(problem.dimension(), i -> problem.states().get(i).wrap(node[i]));
            double[] control =
                    law.apply(new double[][] {Arrays.copyOf(node, size)}).get(0).control();
            double total =
                    problem.sign() * (node[size] + policy.plant().analysis().offset() * time) + 0.0;
            rows.add(Vectors.join(
                    new double[] {Math.min(problem.horizon(), problem.layout().time(path.point(0)) + time)},
                    state,
                    control,
                    new double[] {total}));
        }
        return new Simulation(rows, failed);
    }

    public double[] column(int at) {
        return rows.stream().mapToDouble(row -> row[at]).toArray();
    }
}
