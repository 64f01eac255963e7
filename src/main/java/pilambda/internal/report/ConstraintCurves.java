package pilambda.internal.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import pilambda.internal.evaluation.Simulation;
import pilambda.internal.formula.Program;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Problem;
import pilambda.internal.problem.Seeds;
import pilambda.internal.survey.Units;

/** The constraints as a plot of trajectories shows them. Columns are those of a {@link Simulation}. */
final class ConstraintCurves {
    /** A limit is looked for at so many places, over this multiple of a variable's range. */
    private static final int PLACES = 512;

    private static final double WIDENING = 2;

    /** Random places at which a constraint must be the same, if it is to count as one on a single variable. */
    private static final int TRIALS = 4;

    private final Units units;
    private final Problem problem;
    private final Program.Caller excess;

    ConstraintCurves(Problem problem, Units units) {
        this.problem = problem;
        this.units = units;
        excess = new Program(
                        List.of(problem.point(), problem.control()),
                        List.of(problem.constraints().excess()))
                .caller();
    }

    private double[] excess(double[] row) {
        int known = problem.layout().variables().size();
        return excess.call(
                        problem.layout().point(Arrays.copyOfRange(row, 1, 1 + known), row[0]),
                        Arrays.copyOfRange(row, 1 + known, row.length))[0];
    }

    /** At each row, the excess of the constraint that is nearest to being broken, or furthest past that. */
    double[] largestExcess(Simulation run) {
        return run.rows().stream()
                .mapToDouble(row -> Vectors.quantile(excess(row), 1))
                .toArray();
    }

    /** The values of a column at which a constraint on it alone begins to be broken. */
    List<Double> limits(int column) {
        SplittableRandom random = new SplittableRandom(Seeds.BOUNDARIES);
        double[][] rows = Stream.generate(() -> Vectors.join(
                        new double[] {problem.hasHorizon() ? problem.horizon() * random.nextDouble() : 0},
                        Arrays.copyOf(
                                problem.drawUniform(random),
                                problem.layout().variables().size()),
                        units.drawControl(problem, random)))
                .limit(TRIALS)
                .toArray(double[][]::new);
        int control = column - 1 - problem.layout().variables().size();
        double middle =
                control < 0 ? problem.layout().variables().get(column - 1).middle() : units.rest()[control];
        double half = WIDENING
                * (control < 0 ? problem.layout().variables().get(column - 1).half() : units.control()[control]);
        List<Double> limits = new ArrayList<>();
        for (int k = 0; k < PLACES; k++) {
            double from = middle + half * (2.0 * k / PLACES - 1);
            double to = middle + half * (2.0 * (k + 1) / PLACES - 1);
            double[] before = excess(with(rows[0], column, from));
            double[] after = excess(with(rows[0], column, to));
            IntStream.range(0, before.length)
                    .filter(i -> (before[i] > 0) != (after[i] > 0)
                            && Arrays.stream(rows).allMatch(row -> excess(with(row, column, to))[i] == after[i]))
                    .forEach(i -> limits.add(from + (to - from) * before[i] / (before[i] - after[i])));
        }
        return limits;
    }

    private static double[] with(double[] row, int column, double value) {
        return Vectors.of(row.length, i -> i == column ? value : row[i]);
    }
}
