package pilambda.internal.problem;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import pilambda.internal.input.InputException;
import pilambda.internal.input.Words;
import pilambda.internal.numerics.Vectors;

/**
 * A start that is given by the names of some states and inputs, and perhaps the time.
 *
 * @param values those given, and for the names that they leave out, those of the problem's {@code start}
 * @param place where they were given, for messages
 */
public record NamedStart(Problem problem, Map<String, Double> values, String place) {
    public static NamedStart of(Problem problem, Map<String, Double> given, String place) {
        PointLayout layout = problem.layout();
        List<String> names = Axis.names(layout.axes());
        for (String name : given.keySet()) {
            if (!names.contains(name)) {
                throw new InputException(
                        place,
                        "unknown state " + (layout.hasInputs() ? "or input " : "") + Words.quote(name)
                                + Words.suggestion(name, names));
            }
        }
        Map<String, Double> values = new HashMap<>(given);
        double[] start = problem.manoeuvre().start();
        IntStream.range(0, start.length)
                .filter(i -> !Double.isNaN(start[i]))
                .forEach(i -> values.putIfAbsent(names.get(i), start[i]));
        return new NamedStart(problem, values, place);
    }

    /** The point with these values and the defaults. What has neither is NaN. */
    public double[] point() {
        double[] point = problem.layout().columns().stream()
                .mapToDouble(column -> values.getOrDefault(column.name(), column.otherwise()))
                .toArray();
        double time = problem.layout().time(point);
        if (!(time >= 0 && time < problem.horizon())) {
            throw new InputException(place, "t must be at least 0, and before the horizon");
        }
        return point;
    }

    /** The {@link #point}, which must lack nothing. */
    public double[] complete() {
        double[] point = point();
        List<String> missing = IntStream.range(0, point.length)
                .filter(i -> !Double.isFinite(point[i]))
                .mapToObj(i -> problem.layout().axes().get(i).name())
                .toList();
        if (!missing.isEmpty()) {
            throw new InputException(
                    place, "needs a finite value for " + Words.shortList(missing) + ", as problem.start has none");
        }
        return point;
    }

    /** The problem's own {@code start}. Whatever that leaves out is at its default, or else at the centre of its range. */
    public static double[] usual(Problem problem) {
        double[] given = of(problem, Map.of(), "problem.start").point();
        return Vectors.of(
                given.length,
                i -> Double.isNaN(given[i]) ? problem.layout().axes().get(i).middle() : given[i]);
    }
}
