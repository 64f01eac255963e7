package pilambda.internal.fitting;

import java.util.List;
import java.util.stream.IntStream;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Termination;
import pilambda.internal.config.Settings;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.labels.Labels;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.value.Network;
import pilambda.internal.value.Normalisation;
import pilambda.internal.value.ValueAnsatz;

/**
 * Makes datasets from labels. The robust loss grows only linearly in a large error, so that the huge labels at a cliff
 * do not take over the fit.
 */
final class DatasetBuilder {

    /**
     * A gradient label that is more than this many times the typical length lies on a cliff of the value, where the
     * control is at its bound anyway. Its error is divided by length/STEEP, so that it counts as a relative error.
     */
    private static final double STEEP = 8;

    /** The quantile that counts as a typical size: above the crowd of labels at a goal, and below the cliffs. */
    private static final double TYPICAL = 0.7;

    /** Where most labels lie in a region that costs nothing, that is rounding. So it counts as at least this share of the given quantile. */
    private static final double LEAST_TYPICAL = 0.05;

    private static final double LARGE = 0.95;

    /**
     * Errors count for more near a goal, where the value is small. A value error is divided by D + NEAR_GOAL, and a
     * gradient error by √D + √NEAR_GOAL, where D is the squared distance from the goal, capped at 1. This constant
     * keeps the weights finite at the goal.
     */
    private static final double NEAR_GOAL = 0.15;

    private final Network network;
    private final Settings.Weighting kind;
    private final int size;
    private final int d;

    private final double[] scale;

    DatasetBuilder(Network network, Settings.Weighting kind) {
        this.network = network;
        this.kind = kind;
        AnalysedProblem analysed = network.analysed();
        size = analysed.problem().pointSize();
        d = analysed.problem().dimension();
        scale = network.normalisation().scale();
    }

    /**
     * One label, together with the parts of the {@link ValueAnsatz} Φ = base + gain·N at its point. Each "slope" is a
     * gradient with respect to the normalised state.
     */
    private record Row(
            double[] point,
            double value,
            double[] slope,
            double base,
            double gain,
            double[] baseSlope,
            double[] gainSlope,
            double level,
            double size) {}

    private List<Row> rows(Labels labels, ValueAnsatz ansatz) {
        Expr point = network.analysed().problem().point();
        Program.Caller known = new Program(
                        List.of(point),
                        List.of(
                                ansatz.base(),
                                ansatz.gain(),
                                Derivative.gradient(ansatz.base(), point),
                                Derivative.gradient(ansatz.gain(), point),
                                ansatz.level(),
                                ansatz.size()))
                .caller();
        return IntStream.range(0, labels.count())
                .mapToObj(k -> {
                    double[][] parts = known.call(labels.point(k));
                    return new Row(
                            labels.point(k),
                            labels.value(k),
                            scaled(labels.gradient(k)),
                            parts[0][0],
                            parts[1][0],
                            scaled(parts[2]),
                            scaled(parts[3]),
                            parts[4][0],
                            kind == Settings.Weighting.ROBUST && ansatz.isRelative()
                                    ? Math.max(
                                            parts[5][0],
                                            Math.abs(labels.value(k) - parts[4][0])
                                                    / network.normalisation().valueScale())
                                    : 1);
                })
                .toList();
    }

    LabelTable dataset(Labels labels, Normalisation normalisation) {
        ValueAnsatz ansatz = network.withValue(normalisation.valueScale(), normalisation.valueOffset())
                .ansatz();
        List<Row> rows = rows(labels, ansatz);
        int count = rows.size();
        double[] lengths = rows.stream()
                .mapToDouble(row -> Vectors.norm(row.slope()) / row.size())
                .toArray();
        double[] values = rows.stream()
                .mapToDouble(row -> (row.value() - row.level()) / row.size())
                .toArray();
        boolean robust = kind == Settings.Weighting.ROBUST;
        Termination termination = network.analysed().termination();
        double median = Vectors.median(values);
        double valueSize = Vectors.positiveOr(
                typical(Vectors.of(
                        count,
                        k -> Math.abs(values[k] - termination.floor(rows.get(k).point(), median)))),
                normalisation.valueScale());
        double slopeSize =
                Vectors.positiveOr(typical(lengths), network.normalisation().valueScale());
        // The paper's loss takes the gradient in the user's units, and the robust one in typical lengths of the scaled
        // gradient.
        double[] metric = Vectors.of(d, i -> robust ? 1 / slopeSize : 1 / (scale[i] * valueSize));
        double unit = Vectors.quantile(metric, 1);
        double least = termination.hasGoal() ? NEAR_GOAL : 1;
        int width = 3 * size + 3;
        double[] table = new double[count * width];
        for (int k = 0; k < count; k++) {
            Row row = rows.get(k);
            double far = Math.min(1, termination.distance(row.point()));
            double forValue = 1 / (valueSize * (robust ? far + least : 1)) / row.size();
            double forSlope = unit / (robust ? Math.sqrt(far) + Math.sqrt(least) : 1) / row.size();
            forSlope /= robust ? steepness(lengths[k] / slopeSize, ansatz) : 1;
            System.arraycopy(entries(row, normalisation, forValue, forSlope), 0, table, k * width, width);
        }
        double[] padded =
                Vectors.of(size * size, k -> k / size < d && k / size == k % size ? metric[k / size] / unit : 0);
        return new LabelTable(table, count, size, padded);
    }

    /**
     * The number by which a label's gradient error is divided, so that steep labels do not take over the fit.
     *
     * @param length the length of the label's gradient, as a multiple of a typical one
     */
    private double steepness(double length, ValueAnsatz ansatz) {
        return Math.max(1, ansatz.isRelative() ? length : length / STEEP);
    }

    /** A row of the {@link LabelTable}, with these weights on its value and its gradient. */
    private double[] entries(Row row, Normalisation normalisation, double forValue, double forSlope) {
        return Vectors.join(
                Vectors.of(size, i -> normalisation.normalised(row.point(), i)),
                new double[] {row.gain() * forValue, (row.base() - row.value()) * forValue, row.gain() * forSlope},
                Vectors.of(size, i -> i < d ? row.gainSlope()[i] * forSlope : 0),
                Vectors.of(size, i -> i < d ? (row.baseSlope()[i] - row.slope()[i]) * forSlope : 0));
    }

    private static double typical(double[] sizes) {
        return Math.max(Vectors.quantile(sizes, TYPICAL), LEAST_TYPICAL * Vectors.quantile(sizes, LARGE));
    }

    private double[] scaled(double[] gradient) {
        return Vectors.of(d, i -> gradient[i] * scale[i]);
    }
}
