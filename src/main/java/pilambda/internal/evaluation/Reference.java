package pilambda.internal.evaluation;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import pilambda.internal.characteristics.Policy;
import pilambda.internal.characteristics.Workers;
import pilambda.internal.input.Table;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;

/**
 * A controller against known optima. Both figures are relative to the mean absolute optimum.
 *
 * @param gap the mean excess of the closed-loop cost
 * @param valueError the mean absolute error of the predicted value
 * @param error the gap's standard error under noise
 */
public record Reference(
        double gap,
        double worstGap,
        double valueError,
        double stabilised,
        double imprecise,
        double violation,
        double error) {
    /** Starts with their optimal values, in the internal sign. */
    public record Optima(double[][] starts, double[] values) {
        public static Optima read(Path file, Problem problem) {
            int size = problem.pointSize();
            double[][] rows = Table.read(
                    file,
                    Stream.concat(problem.layout().columns().stream(), Table.Column.required(List.of("value")).stream())
                            .toList());
            return new Optima(
                    Arrays.stream(rows).map(row -> Arrays.copyOf(row, size)).toArray(double[][]::new),
                    Vectors.of(rows.length, k -> problem.sign() * rows[k][size]));
        }
    }

    public static Reference of(Policy policy, Optima optima, Workers workers) {
        List<Outcome> outcomes = Outcome.measure(policy, optima.starts(), workers);
        double[] values = optima.values();
        double size = Vectors.mean(Arrays.stream(values).map(Math::abs).toArray());
        double[] excess = Vectors.of(values.length, k -> (outcomes.get(k).cost() - values[k]) / size);
        return new Reference(
                Arrays.stream(excess).average().orElseThrow(),
                Arrays.stream(excess).max().orElseThrow(),
                Arrays.stream(Vectors.of(
                                values.length, k -> Math.abs(outcomes.get(k).predicted() - values[k]) / size))
                        .average()
                        .orElseThrow(),
                Outcome.share(outcomes, Outcome::stabilised),
                Outcome.share(outcomes, one -> !one.precise()),
                Outcome.violation(outcomes),
                Outcome.meanError(outcomes) / size);
    }
}
