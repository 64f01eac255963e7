package pilambda.internal.config;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.evaluation.Criterion;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Formula;
import pilambda.internal.formula.Graphs;
import pilambda.internal.input.Limits;
import pilambda.internal.input.Node;
import pilambda.internal.input.Table;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;

/** Reads the {@code evaluation} section. */
final class CriterionReader {
    private static final int MOST_STARTS = 100_000;
    private static final Pattern COMPARISON = Pattern.compile("([^<>]+)([<>])=?([^<>]+)");

    private CriterionReader() {}

    static @Nullable Criterion read(Node node, ProblemReader reader) {
        if (!node.isPresent()) {
            return null;
        }
        node.allow("duration", "from", "hold", "for", "always", "period");
        double duration = node.require("duration").number(1e-12, 1e12);
        double held = node.get("for").number(0, duration, duration);
        double period = node.get("period").number(duration / 1e7, duration, 0);
        Expr hold = condition(node.get("hold"), reader);
        return new Criterion(
                starts(node.get("from"), reader), duration, period, hold, held, condition(node.get("always"), reader));
    }

    /** A graph that is positive where the comparison holds. */
    private static Expr condition(Node node, ProblemReader reader) {
        if (!node.isPresent()) {
            return Expr.ONE;
        }
        Matcher parts = COMPARISON.matcher(node.text());
        if (!parts.matches()) {
            throw node.error("expected one comparison, such as abs(x) < 1");
        }
        Expr excess = Formula.parse(node.replacedBy(parts.group(1)), reader.scope(), 1)
                .minus(Formula.parse(node.replacedBy(parts.group(3)), reader.scope(), 1));
        if (Graphs.depends(
                reader.noises().requireNone(excess, node), reader.problem().control())) {
            throw node.error("a condition is on the states, and cannot use a control");
        }
        return parts.group(2).equals(">") ? excess : excess.negate();
    }

    /** A grid: each state and input is a number, or [low, high, count] with high left out. It is empty if none is given. */
    private static double[][] starts(Node node, ProblemReader reader) {
        Problem problem = reader.problem();
        if (!node.isPresent()) {
            return new double[0][];
        }
        List<Table.Column> columns = problem.layout().columns();
        List<Axis> axes = problem.layout().variables();
        node.allow(Axis.names(axes).toArray(String[]::new));
        List<double[]> grid = List.of(new double[problem.pointSize()]);
        for (int i = 0; i < axes.size(); i++) {
            Table.Column column = columns.get(i);
            Node axis =
                    Double.isNaN(column.otherwise()) || node.get(column.name()).isPresent()
                            ? node.require(column.name())
                            : node.replacedBy(column.otherwise());
            double[] spec = Variables.constant(axis, reader.scope(), axis.isList() ? 3 : 1);
            int count = axis.isList()
                    ? axis.replacedBy(spec[2])
                            .whole(1, Math.min(MOST_STARTS, Limits.TABLE_CELLS / problem.dimension()) / grid.size())
                    : 1;
            int at = i;
            grid = grid.stream()
                    .flatMap(point -> IntStream.range(0, count)
                            .mapToObj(k -> Vectors.moved(
                                    point, at, k == 0 ? spec[0] : spec[0] + k * (spec[1] - spec[0]) / count)))
                    .toList();
        }
        return grid.toArray(double[][]::new);
    }
}
