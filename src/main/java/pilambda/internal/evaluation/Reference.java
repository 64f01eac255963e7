package pilambda.internal.evaluation;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import pilambda.internal.input.Table;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.policy.Snapshot;
import pilambda.internal.problem.ColumnNames;
import pilambda.internal.problem.Problem;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;

/**
 * A controller compared with known optima. The gaps, the value error and the standard error are shares of the mean
 * absolute optimal value.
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
    /** Starts with their optimal values, in the internal sign, and their optimal controls, which are infinite if not given. */
    public record Optima(double[][] starts, double[] values, double[][] controls) {
        public static Optima read(Path file, Problem problem, Consumer<String> warn) {
            int size = problem.pointSize();
            ColumnNames names = new ColumnNames(problem);
            List<Table.Column> columns = Stream.of(
                            problem.layout().columns(),
                            Table.Column.required(List.of(names.value())),
                            problem.controls().stream()
                                    .map(axis -> new Table.Column(axis.name(), Double.POSITIVE_INFINITY))
                                    .toList())
                    .flatMap(List::stream)
                    .toList();
            double[][] rows;
            try (Table table = Table.open(file, columns, names.all())) {
                table.warnings().forEach(warn);
                rows = table.rows();
            }
            return new Optima(
                    Arrays.stream(rows).map(row -> Arrays.copyOf(row, size)).toArray(double[][]::new),
                    Vectors.of(rows.length, k -> problem.sign() * rows[k][size]),
                    Arrays.stream(rows)
                            .map(row -> Arrays.copyOfRange(row, size + 1, row.length))
                            .toArray(double[][]::new));
        }

        /**
         * The relative error of a policy's controls, ‖a − a*‖/‖a*‖, where the norms run over all starts and all
         * controls. It is NaN if the table gives no optimal controls.
         */
        double controlError(Policy policy, Workers workers) {
            double[] best = Vectors.join(controls);
            double[] own = Vectors.join(Snapshot.of(policy, starts, workers).stream()
                    .map(Snapshot::control)
                    .toArray(double[][]::new));
            return Vectors.norm(Vectors.of(best.length, k -> own[k] - best[k])) / Vectors.norm(best);
        }
    }

    public static Reference of(Policy policy, Optima optima, Workers workers) {
        return of(Rollouts.of(policy, workers).measure(optima.starts()), optima);
    }

    /** From the outcomes at the optima's starts. */
    static Reference of(List<Outcome> outcomes, Optima optima) {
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
