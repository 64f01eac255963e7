package pilambda.internal.prior;

import java.nio.DoubleBuffer;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Op;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

/**
 * Features for a cost that sums one function over the many components of a vector. Its value is often nearly such a sum too,
 * and dense layers would have to learn that function anew for each component. A smooth histogram of the components spans
 * all such sums with a few features, as in Zaheer and others, <i>Deep Sets</i>.
 */
public final class Histograms {
    /**
     * The bins of a histogram. A vector must have more components than this, or its histogram would be no shorter than
     * itself.
     */
    private static final int BINS = 11;

    /** The most vectors that get a histogram. The features of more would crowd out the state's own. */
    private static final int MOST_VECTORS = 3;

    /** In standard deviations of the components, the distance between bins, which is also their width. */
    private static final double WIDTH = 0.5;

    /** Points that give the mean and the deviation, over all components together. */
    private static final int SAMPLES = 8;

    private Histograms() {}

    /** Whether a problem has a vector to take a histogram of. */
    public static boolean suit(Problem problem) {
        return of(problem).findAny().isPresent();
    }

    /** The features of each histogram, as graphs of the point. */
    static Stream<Expr> of(Problem problem) {
        return Graphs.order(Graphs.writtenOut(List.of(
                        problem.formulas().terminal(), problem.formulas().cost())))
                .stream()
                .filter(node -> node.op() == Op.SUM && node.arg(0).size() > BINS)
                .flatMap(sum -> arguments(sum.arg(0)))
                .filter(vector -> Graphs.depends(vector, problem.point()) && !Graphs.depends(vector, problem.control()))
                .map(vector -> standardised(problem, vector))
                .filter(one -> Vectors.isFinite(one.samples()))
                .collect(Collectors.toMap(
                        one -> DoubleBuffer.wrap(one.samples()), Standardised::graph, (a, b) -> a, LinkedHashMap::new))
                .values()
                .stream()
                .limit(MOST_VECTORS)
                .map(Histograms::histogram);
    }

    /** The vectors that a graph is an element-by-element function of. For cos(Ax) + (Ax)², that is Ax. */
    private static Stream<Expr> arguments(Expr terms) {
        Set<Expr> inside = new HashSet<>(List.of(terms));
        List<Expr> order = Graphs.order(List.of(terms));
        for (int k = order.size() - 1; k >= 0; k--) {
            if (inside.contains(order.get(k)) && order.get(k).op().isElementwise()) {
                inside.addAll(order.get(k).args());
            }
        }
        return order.stream()
                .filter(node -> inside.contains(node) && !node.op().isElementwise() && node.size() == terms.size());
    }

    /**
     * A vector that has been shifted and scaled to mean 0 and deviation 1.
     *
     * @param samples its values at fixed points, by which two graphs of the same vector are recognised
     */
    private record Standardised(Expr graph, double[] samples) {}

    private static Standardised standardised(Problem problem, Expr vector) {
        SplittableRandom random = new SplittableRandom(Seeds.FORMULAS);
        double[] values = Vectors.join(Stream.generate(() -> Graphs.substitute(
                                vector, Map.of(problem.point(), Expr.constant(problem.drawUniform(random))))
                        .data())
                .limit(SAMPLES)
                .toArray(double[][]::new));
        double mean = Vectors.mean(values);
        double deviation = Vectors.norm(Vectors.of(values.length, k -> values[k] - mean)) / Math.sqrt(values.length);
        return new Standardised(
                vector.plus(-mean).times(1 / deviation),
                Vectors.of(values.length, k -> (values[k] - mean) / deviation));
    }

    /**
     * For each bin, the sum of a Gaussian bump over the n components, and then the sum of their squares. Each has its
     * mean for standard normal components taken off, and is divided by √n, so that its spread does not grow with n.
     */
    private static Expr histogram(Expr z) {
        Stream<Expr> bins = IntStream.range(0, BINS).mapToObj(k -> {
            double centre = WIDTH * (k - (BINS - 1) / 2.0);
            double mean = WIDTH / Math.hypot(1, WIDTH) * Math.exp(-centre * centre / (2 * (1 + WIDTH * WIDTH)));
            return z.plus(-centre)
                    .square()
                    .times(-0.5 / (WIDTH * WIDTH))
                    .apply(Op.EXP)
                    .sum()
                    .plus(-mean * z.size());
        });
        return Expr.concat(Stream.concat(
                                bins, Stream.of(z.square().sum().plus(-z.size()).times(WIDTH)))
                        .toList())
                .times(1 / Math.sqrt(z.size()));
    }
}
