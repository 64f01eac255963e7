package pilambda.internal.compare;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;

/** The runs of one setting, over its seeds. */
record Group(List<String> values, List<Row> rows) {
    static List<Group> of(List<Row> rows) {
        return rows.stream()
                .collect(Collectors.groupingBy(row -> row.trial().values(), LinkedHashMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(entry -> new Group(entry.getKey(), entry.getValue()))
                .toList();
    }

    private double[] figures(String name) {
        return rows.stream()
                .mapToDouble(row -> row.figure(name))
                .filter(value -> !Double.isNaN(value))
                .toArray();
    }

    double mean(String name) {
        return Arrays.stream(figures(name)).average().orElse(Double.NaN);
    }

    /** The mean, with several seeds the standard deviation, and how many seeds that rests on if some have no figure. */
    String summary(String name, int digits) {
        double[] values = figures(name);
        double mean = mean(name);
        double spread = Math.sqrt(Arrays.stream(values)
                        .map(value -> (value - mean) * (value - mean))
                        .sum()
                / (values.length - 1));
        return values.length == 0
                ? "-"
                : Words.number(mean, digits)
                        + (spread > 0 ? " ± " + Words.number(spread, 2) : "")
                        + (values.length < rows.size() ? " (" + values.length + " of " + rows.size() + " seeds)" : "");
    }

    long unusable() {
        return rows.stream().filter(row -> !row.isUsable()).count();
    }

    String status() {
        Map<String, Long> counts =
                rows.stream().collect(Collectors.groupingBy(Row::status, TreeMap::new, Collectors.counting()));
        return counts.entrySet().stream()
                .map(entry -> (counts.size() > 1 ? entry.getValue() + " " : "") + entry.getKey())
                .collect(Collectors.joining(", "));
    }

    /** The geometric mean of the residual at each iteration, for as long as every seed has one. */
    double[] curve() {
        return Vectors.of(
                rows.stream().mapToInt(row -> row.curve().length).min().orElse(0),
                k -> Math.exp(rows.stream()
                        .mapToDouble(row -> Math.log(row.curve()[k]))
                        .average()
                        .orElseThrow()));
    }
}
