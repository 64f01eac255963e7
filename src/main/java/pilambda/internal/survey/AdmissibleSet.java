package pilambda.internal.survey;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Graphs;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.LeastSquares;
import pilambda.internal.numerics.Residuals;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;

/** The points that keep the constraints and have not yet met {@code until}. It serves one thread at a time. */
public final class AdmissibleSet {
    /**
     * How many times {@link #walk} redraws every coordinate. For a box, one sweep gives a uniform point. For a ball or
     * a polytope it takes a few to forget where the walk began.
     */
    private static final int SWEEPS = 8;

    /**
     * The most trials for one coordinate. Each failure shrinks the interval by about half, so 40 can find a set that is
     * a billionth of the range wide.
     */
    private static final int TRIALS = 40;

    /** The number of random points that are projected onto the set, to give the walk its first points. */
    private static final int SEARCHES = 12;

    /** The most least-squares steps in each such projection. */
    private static final int STEPS = 60;

    /** That search aims this far inside, as a share of each condition's scale, so that it does not end just outside. */
    private static final double MARGIN = 1e-6;

    private final Boundaries boundaries;
    private final Problem problem;
    private final Program.@Nullable Caller conditions;
    private @Nullable List<double[]> origins;

    public AdmissibleSet(Problem problem, Boundaries boundaries) {
        this.problem = problem;
        this.boundaries = boundaries;
        conditions = problem.hasConstraints() || problem.hasTarget()
                ? new Program(
                                List.of(problem.point()),
                                List.of(
                                        boundaries.stateBreaches(problem).largest(),
                                        boundaries.targetDistance(problem)))
                        .caller()
                : null;
    }

    boolean keepsConstraints(double[] point) {
        return conditions == null || conditions.call(point)[0][0] <= 0;
    }

    boolean contains(double[] point) {
        if (conditions == null) {
            return true;
        }
        double[][] results = conditions.call(point);
        return results[0][0] <= 0 && results[1][0] > 0;
    }

    /**
     * A random point of the set, or nothing if none is known. The walk moves one coordinate at a time, and its
     * distribution tends to the uniform one (Neal, <i>Slice Sampling</i>, 2003). With a {@code starts} list it returns
     * an admissible row, and moves only the coordinates that the list leaves out.
     */
    public Optional<double[]> walk(SplittableRandom random) {
        origins = origins != null ? origins : findOrigins();
        if (origins.isEmpty()) {
            return Optional.empty();
        }
        double[] point = origins.get(random.nextInt(origins.size())).clone();
        List<Axis> axes = problem.layout().variables();
        int given = problem.starts().length > 0 ? problem.starts()[0].length : 0;
        for (int sweep = 0; sweep < SWEEPS; sweep++) {
            for (int i = given; i < axes.size(); i++) {
                redraw(point, i, axes.get(i), random);
            }
        }
        return Optional.of(point);
    }

    /** Draws one coordinate anew. A value that leaves the set becomes an end of the interval that the next is drawn from. */
    private void redraw(double[] point, int i, Axis axis, SplittableRandom random) {
        double old = point[i];
        double low = axis.low();
        double high = axis.high();
        for (int trial = 0; trial < TRIALS; trial++) {
            point[i] = low + (high - low) * random.nextDouble();
            if (contains(point)) {
                return;
            }
            low = point[i] < old ? point[i] : low;
            high = point[i] > old ? point[i] : high;
        }
        point[i] = old;
    }

    /** The points that a walk may begin at. Several are sought, as the set may be in pieces. */
    private List<double[]> findOrigins() {
        SplittableRandom random = new SplittableRandom(Seeds.BOUNDARIES);
        Stream<double[]> candidates = problem.starts().length > 0
                ? Arrays.stream(problem.starts()).map(row -> problem.completed(row, random))
                : Arrays.stream(problem.drawStarts(SEARCHES, Seeds.BOUNDARIES)).map(projection());
        return candidates.filter(this::contains).toList();
    }

    /** A function that moves a point into the set, within the ranges, by least squares on the violations. */
    private UnaryOperator<double[]> projection() {
        List<Axis> axes = problem.layout().axes();
        double[] middle = Axis.collect(axes, Axis::middle);
        double[] half = Axis.collect(axes, Axis::half);
        Expr scaled = Expr.input(axes.size());
        Expr margin = Expr.input(1);
        Expr excess = Expr.concat(
                        boundaries.stateBreaches(problem),
                        boundaries.targetDistance(problem).negate())
                .plus(margin)
                .max(Expr.ZERO);
        Expr point = scaled.times(Expr.constant(half)).plus(Expr.constant(middle));
        Residuals residuals = Residuals.of(Graphs.substitute(excess, Map.of(problem.point(), point)), scaled, margin)
                .apply(new double[] {MARGIN});
        // The time stays at 0, which is the low end of its axis.
        int free = problem.layout().variables().size();
        LeastSquares search = new LeastSquares(
                Vectors.of(half.length, unused -> -1),
                Vectors.of(half.length, i -> i < free ? 1 : -1),
                MARGIN * MARGIN / 4,
                STEPS);
        return start -> {
            double[] found = search.solve(residuals, Vectors.of(half.length, i -> (start[i] - middle[i]) / half[i]))
                    .unknowns();
            return Vectors.of(half.length, i -> middle[i] + half[i] * found[i]);
        };
    }
}
