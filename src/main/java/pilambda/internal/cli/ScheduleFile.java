package pilambda.internal.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Table;
import pilambda.internal.input.Words;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.ColumnNames;
import pilambda.internal.problem.PointLayout;
import pilambda.internal.problem.Problem;

/**
 * The table of {@code --inputs}.
 *
 * @param given the names that {@code --from} gives a value
 */
record ScheduleFile(Path file, Problem problem, Set<String> given, Consumer<String> warn) {
    /**
     * The time and all inputs of each row.
     *
     * @param known for each input, the value that it keeps if the table lacks it: that of --from, its default, or NaN
     * @param start the time at which the run begins
     */
    double[][] rows(double[] known, double start) {
        List<String> inputs = Axis.names(problem.layout().inputs());
        if (inputs.isEmpty()) {
            throw new InputException("--inputs", "the problem has no inputs");
        }
        List<Table.Column> columns = new ArrayList<>(List.of(timeColumn()));
        IntStream.range(0, known.length)
                .forEach(k ->
                        columns.add(new Table.Column(inputs.get(k), known[k], !given.contains(inputs.get(k)), "")));
        try (Table table = Table.open(file, columns, List.of())) {
            table.warnings().forEach(warn);
            int[] scheduled = IntStream.range(0, known.length)
                    .filter(k -> table.has(k + 1))
                    .toArray();
            if (scheduled.length == 0) {
                throw new InputException(
                        file.toString(),
                        "no column is named after an input; expected some of " + Words.shortList(inputs));
            }
            double[][] rows = inOrder(table.rows());
            List<String> waiting = IntStream.of(scheduled)
                    .filter(k -> rows[0][0] > start && !given.contains(inputs.get(k)) && !Double.isNaN(known[k]))
                    .mapToObj(k -> inputs.get(k) + "=" + Words.number(known[k], 7))
                    .toList();
            if (!waiting.isEmpty()) {
                warn.accept(file + ": the first row is at t = " + Words.number(rows[0][0], 7)
                        + ", and until then an input takes its default: " + Words.shortList(waiting));
            }
            return rows;
        }
    }

    /** It has the name that {@code simulate} writes, or the other of {@code t} and {@code time} if that is no state or input. */
    private Table.Column timeColumn() {
        String name = new ColumnNames(problem).time();
        String other = name.equals(PointLayout.TIME) ? PointLayout.TIME_IN_FULL : PointLayout.TIME;
        boolean taken = Axis.names(problem.layout().variables()).contains(other);
        return new Table.Column(name, Double.NaN, false, taken ? "" : other);
    }

    /** A step is often written as two rows of one time, of which the second counts. */
    private double[][] inOrder(double[][] rows) {
        List<double[]> kept = new ArrayList<>();
        for (int k = 0; k < rows.length; k++) {
            if (k + 1 < rows.length && rows[k + 1][0] < rows[k][0]) {
                throw new InputException(
                        file.toString(),
                        "row " + (k + 2) + " goes back in time, from " + Words.number(rows[k][0], 7) + " to "
                                + Words.number(rows[k + 1][0], 7));
            }
            if (k + 1 == rows.length || rows[k + 1][0] > rows[k][0]) {
                kept.add(rows[k]);
            }
        }
        return kept.toArray(double[][]::new);
    }
}
