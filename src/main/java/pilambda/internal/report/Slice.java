package pilambda.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.evaluation.Optimum;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Workers;
import pilambda.internal.policy.Policy;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.rollout.Outcome;
import pilambda.internal.rollout.Rollouts;
import pilambda.internal.survey.Boundaries;

/**
 * A square grid over two coordinates, with the others at the steady state. Cells run row by row from the bottom left.
 *
 * @param up the same as {@code across} for a single row
 */
record Slice(AnalysedProblem analysed, int across, int up, int side) {
    /** Running the closed loop is slow. It is run from every so many cells, and between them only where they differ. */
    private static final int WIDEST_STRIDE = 8;

    private static final int NARROWEST_STRIDE = 2;

    /** The integrator's tolerance in those runs, which is finer than a cell. */
    private static final double TOLERANCE = 1e-3;

    Axis axis(int coordinate) {
        return analysed.problem().layout().axes().get(coordinate);
    }

    double[][] points() {
        double[] base = analysed.problem().layout().point(analysed.steadyState(), 0);
        return IntStream.range(0, across == up ? side : side * side)
                .mapToObj(k -> {
                    double[] point = base.clone();
                    point[up] = place(axis(up), k / side);
                    point[across] = place(axis(across), k % side);
                    return point;
                })
                .toArray(double[][]::new);
    }

    private double place(Axis axis, int cell) {
        return axis.low() + 2 * axis.half() * (cell + 0.5) / side;
    }

    /** The largest breach of a constraint and the gap to the target, as graphs of the point. */
    static Expr measures(AnalysedProblem analysed) {
        Problem problem = analysed.problem();
        Boundaries boundaries = analysed.survey().boundaries();
        return Expr.concat(boundaries.stateBreaches(problem).largest(), boundaries.targetDistance(problem));
    }

    List<Region> regions(Policy policy, Workers workers) {
        Program.Caller measures =
                new Program(List.of(analysed.problem().point()), List.of(measures(analysed))).caller();
        double[][] points = points();
        boolean[] kept = kept(Optimum.hinting(policy), points, workers);
        return IntStream.range(0, points.length)
                .mapToObj(k -> {
                    double[] at = measures.call(points[k])[0];
                    return at[0] > 0
                            ? Region.FORBIDDEN
                            : at[1] <= 0 ? Region.TARGET : kept[k] ? Region.FREE : Region.UNSAFE;
                })
                .toList();
    }

    /** Whether the policy keeps the constraints from each cell. One that is not tried counts as kept if a tried one beside it is. */
    private boolean[] kept(Policy policy, double[][] points, Workers workers) {
        boolean[] kept = new boolean[points.length];
        if (!analysed.problem().hasConstraints()) {
            Arrays.fill(kept, true);
            return kept;
        }
        for (int stride = WIDEST_STRIDE; stride >= 1; stride /= 2) {
            List<Integer> open = new ArrayList<>();
            for (int cell : newCells(points.length, stride)) {
                long votes = stride == WIDEST_STRIDE
                        ? 1
                        : corners(cell, 2 * stride, points.length)
                                .filter(k -> kept[k])
                                .count();
                kept[cell] = votes > 0;
                if (stride >= NARROWEST_STRIDE && votes > 0 && votes < 4) {
                    open.add(cell);
                }
            }
            List<Outcome> found = Rollouts.of(policy, workers)
                    .estimate(open.stream().map(k -> points[k]).toArray(double[][]::new), TOLERANCE);
            IntStream.range(0, found.size())
                    .forEach(k -> kept[open.get(k)] =
                            found.get(k).diagnostics().violation().breach() <= Boundaries.TOLERANCE + TOLERANCE);
        }
        return kept;
    }

    private boolean isOnGrid(int index, int stride) {
        return index % stride == 0 || index == side - 1;
    }

    /** The cells of the grid with this stride that the next coarser one lacks. */
    private int[] newCells(int count, int stride) {
        return IntStream.range(0, count)
                .filter(k -> isOnGrid(k % side, stride)
                        && isOnGrid(k / side, stride)
                        && (stride == WIDEST_STRIDE
                                || !isOnGrid(k % side, 2 * stride)
                                || !isOnGrid(k / side, 2 * stride)))
                .toArray();
    }

    /** The four cells of a grid that surround one. They coincide where it lies on a line of that grid. */
    private IntStream corners(int cell, int stride, int count) {
        IntFunction<IntStream> around = index -> isOnGrid(index, stride)
                ? IntStream.of(index, index)
                : IntStream.of(index - index % stride, Math.min(side - 1, index - index % stride + stride));
        return around.apply(cell / side)
                .flatMap(row -> around.apply(cell % side).map(column -> Math.min(count - 1, row * side + column)));
    }
}
