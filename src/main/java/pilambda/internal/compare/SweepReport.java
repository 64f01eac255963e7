package pilambda.internal.compare;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import pilambda.internal.input.Node;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.report.LinePlot;
import pilambda.internal.report.Page;
import pilambda.internal.report.Pictures;

/** The report on a sweep: the ranking, pivot tables, and convergence curves. */
final class SweepReport {
    private static final int MOST_PANELS = 24;
    private static final int MOST_CURVES = 12;

    private final Sweep sweep;
    private final List<Group> groups;
    private final List<Group> ranked;
    private final boolean counted;

    SweepReport(Sweep sweep, List<Row> rows) {
        this.sweep = sweep;
        groups = Group.of(rows);
        ranked = groups.stream()
                .sorted(Comparator.comparingLong(Group::unusable)
                        .thenComparingDouble(group -> sweep.sign() * group.mean("cost"))
                        .thenComparingDouble(group -> -group.mean("stabilised")))
                .toList();
        counted = rows.stream().anyMatch(row -> row.figures().containsKey("successes"));
    }

    private String objective() {
        return sweep.sign() < 0 ? "reward" : "cost";
    }

    void write(Path directory) {
        Group best = ranked.get(0);
        boolean usable = best.unusable() == 0;
        String lqr =
                Double.isNaN(best.mean("lqr_cost")) ? "" : " (LQR: " + Words.number(best.mean("lqr_cost"), 6) + ")";
        Page page = new Page(directory, sweep.name())
                .banner(
                        usable
                                ? "Best: " + label(best.values(), 0) + ", with closed-loop " + objective() + " "
                                        + best.summary("cost", 6) + lqr
                                : "No setting gave a usable controller with every seed",
                        usable);
        List<List<String>> ranking = ranking();
        page.heading("Ranking")
                .paragraph("By closed-loop " + objective() + " on the same starts: mean ± standard deviation over "
                        + Words.count(best.rows().size(), "seed") + ".")
                .table(ranking.get(0), ranking.subList(1, ranking.size()));
        for (String figure : counted ? List.of("residual", "successes", "cost") : List.of("residual", "cost")) {
            pivot(page, figure);
        }
        page.heading("Convergence")
                .figure(
                        "convergence",
                        "The HJB residual by policy iteration, as a geometric mean over the seeds.",
                        this::curves)
                .save();
    }

    private List<List<String>> ranking() {
        List<String> header = new ArrayList<>(List.of("rank"));
        header.addAll(sweep.keys());
        header.addAll(
                List.of(objective(), "residual", "stabilised", "parameters", "seconds", "µs a control", "status"));
        List<List<String>> table = new ArrayList<>(List.of(header));
        for (Group group : ranked) {
            List<String> line = new ArrayList<>(List.of(String.valueOf(table.size())));
            line.addAll(group.values());
            line.addAll(List.of(
                    group.summary("cost", 7),
                    group.summary("residual", 3),
                    group.summary("stabilised", 3),
                    group.summary("parameters", 9),
                    group.summary("seconds", 3),
                    group.summary("latency_us", 2),
                    group.status()));
            table.add(line);
        }
        return table;
    }

    String rankingText() {
        List<List<String>> table = ranking();
        int[] widths = IntStream.range(0, table.get(0).size())
                .map(k -> table.stream()
                        .mapToInt(line -> line.get(k).length())
                        .max()
                        .orElseThrow())
                .toArray();
        return table.stream()
                .map(line -> IntStream.range(0, widths.length)
                                .mapToObj(k -> Words.printable(line.get(k))
                                        + " ".repeat(widths[k] - line.get(k).length() + 2))
                                .collect(Collectors.joining())
                                .stripTrailing()
                        + "\n")
                .collect(Collectors.joining());
    }

    /** The last varied key goes across, and the others down. */
    private void pivot(Page page, String figure) {
        int last = sweep.keys().size() - 1;
        if (last < 0) {
            return;
        }
        List<String> header = new ArrayList<>(sweep.keys().subList(0, last));
        groups.stream()
                .map(group -> group.values().get(last))
                .distinct()
                .forEach(value -> header.add(sweep.keys().get(last) + " " + value));
        Map<List<String>, List<String>> lines = new LinkedHashMap<>();
        for (Group group : groups) {
            String cell = group.summary(figure, figure.equals("cost") ? 6 : 3);
            lines.computeIfAbsent(group.values().subList(0, last), head -> new ArrayList<>(head))
                    .add(
                            group.status().equals("ok")
                                    ? cell
                                    : cell.equals("-") ? group.status() : cell + " (" + group.status() + ")");
        }
        page.heading("Mean " + (figure.equals("cost") ? "closed-loop " + objective() : figure))
                .table(header, List.copyOf(lines.values()));
    }

    private String label(List<String> values, int from) {
        String label = IntStream.range(from, values.size())
                .mapToObj(k -> sweep.keys().get(k) + " " + values.get(k))
                .collect(Collectors.joining(", "));
        return label.isEmpty() ? "the base configuration" : label;
    }

    /** A curve for each value of the first varied key, and a panel for each combination of the others. */
    private Pictures.Sheet curves() {
        int key = sweep.keys().indexOf("base") == 0 && sweep.keys().size() > 1 ? 1 : 0;
        Map<String, List<Group>> panels = groups.stream()
                .collect(Collectors.groupingBy(
                        group -> IntStream.range(0, group.values().size())
                                .filter(k -> k != key)
                                .mapToObj(k -> sweep.keys().get(k).replaceFirst(".*\\.", "") + " "
                                        + group.values().get(k))
                                .collect(Collectors.joining(", ")),
                        LinkedHashMap::new,
                        Collectors.toList()));
        return Pictures.sheet(
                panels.entrySet().stream()
                        .limit(MOST_PANELS)
                        .map(panel -> {
                            LinePlot plot = new LinePlot(panel.getKey(), "iteration", "residual", true);
                            for (int k = 0;
                                    k < Math.min(MOST_CURVES, panel.getValue().size());
                                    k++) {
                                Group group = panel.getValue().get(k);
                                String value = sweep.keys().isEmpty()
                                        ? ""
                                        : group.values().get(key);
                                double[] curve = group.curve();
                                plot.add(
                                        Node.isNumber(value)
                                                ? sweep.keys().get(key).replaceFirst(".*\\.", "") + " " + value
                                                : value.replaceAll("[{}]|\\w+: ", ""),
                                        k,
                                        k >= 8,
                                        Vectors.of(curve.length, at -> at),
                                        curve);
                            }
                            return plot;
                        })
                        .toList(),
                2);
    }
}
