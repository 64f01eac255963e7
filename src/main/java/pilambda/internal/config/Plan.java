package pilambda.internal.config;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.input.Node;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.EndPenalty;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Tube;

/**
 * What optimal trajectories have settled before training: the ranges and the tube if the user gave a start in their place, and the
 * penalty that stands for {@code final}. A model and a checkpoint store it, so it is never worked out again.
 *
 * @param ranges the low and the high end for each state
 */
record Plan(double[][] ranges, @Nullable Tube tube, EndPenalty penalty) {
    /** Its key in a stored {@code problem} section. */
    static final String KEY = "plan";

    Problem appliedTo(Problem problem) {
        List<Axis> states = IntStream.range(0, ranges.length)
                .mapToObj(i -> new Axis(
                        problem.states().get(i).name(),
                        ranges[i][0],
                        ranges[i][1],
                        problem.states().get(i).periodic()))
                .toList();
        return problem.planned(states, problem.manoeuvre().with(tube, penalty));
    }

    Node node() {
        return Node.mapping(
                "ranges",
                ranges,
                "path",
                tube == null ? null : tube.path(),
                "radius",
                tube == null ? null : tube.radius(),
                "multipliers",
                penalty.multipliers(),
                "weights",
                penalty.weights(),
                "spreads",
                penalty.spreads());
    }

    static Plan read(Node node, Problem problem) {
        int d = problem.dimension();
        int conditions = problem.manoeuvre().atEnd().size();
        double[][] ranges = rows(node.require("ranges"), 2);
        double[][] path = rows(node.get("path"), d + 1);
        if (ranges.length != d || path.length == 1 || Arrays.stream(ranges).anyMatch(range -> !(range[0] < range[1]))) {
            throw node.error("does not fit the problem");
        }
        return new Plan(
                ranges,
                path.length == 0 ? null : new Tube(path, node.require("radius").numbers(d)),
                new EndPenalty(
                        node.require("multipliers").numbers(conditions),
                        node.require("weights").numbers(conditions),
                        node.require("spreads").numbers(conditions)));
    }

    private static double[][] rows(Node list, int width) {
        return list.isPresent()
                ? list.items().stream().map(row -> row.numbers(width)).toArray(double[][]::new)
                : new double[0][];
    }
}
