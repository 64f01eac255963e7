package pilambda.internal.fitting;

import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Termination;
import pilambda.internal.config.Settings;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.input.Limits;
import pilambda.internal.labels.Labels;
import pilambda.internal.mechanism.Mechanism;
import pilambda.internal.mechanism.Mechanisms;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Seeds;
import pilambda.internal.value.Network;
import pilambda.internal.value.Normalisation;
import pilambda.internal.value.ValueAnsatz;

/**
 * Makes datasets from labels. The robust loss grows only linearly in a large error, so that the huge labels at a cliff
 * do not take over the fit, and counts most the part of the gradient that moves the control.
 */
final class DatasetBuilder {
    /**
     * The number of starts over which the gain ∂g/∂a is averaged. It varies slowly with the state, so a few are enough.
     */
    private static final int GAIN_SAMPLES = 8;

    /**
     * The control depends on λ only through Gᵀλ, where G = ∂g/∂a. So the error in Gᵀλ gets this share of the gradient
     * loss, and the error in the whole of λ gets the rest. The whole still matters, because the next labels are built
     * on it.
     */
    private static final double CONTROL_SHARE = 0.7;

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

    /** The most labels from which the typical length of a gradient is found. A quantile needs no more. */
    private static final int SAMPLED = 512;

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

    private final double controlShare;
    private final double[] scale;

    /** The mean of GGᵀ, where G is the gain from scaled controls to scaled states. */
    private final SimpleMatrix gains;

    DatasetBuilder(Network network, Settings.Weighting kind, Mechanisms mechanisms) {
        this.network = network;
        this.kind = kind;
        AnalysedProblem analysed = network.analysed();
        size = analysed.problem().pointSize();
        d = analysed.problem().dimension();
        scale = network.normalisation().scale();

        controlShare = mechanisms.has(Mechanism.CONTROL_EMPHASIS) ? CONTROL_SHARE : 0;
        Probe probe = new Probe(analysed.problem());
        int p = analysed.problem().controls().size();
        SimpleMatrix sum = new SimpleMatrix(d, d);
        for (double[] start :
                analysed.sampler().starts(d > Limits.QUICK_DIMENSION ? 1 : GAIN_SAMPLES, Seeds.CONTROL_GAINS)) {
            SimpleMatrix jacobian = probe.jacobian(start, analysed.units().rest());
            SimpleMatrix gain = new SimpleMatrix(
                    d,
                    p,
                    true,
                    Vectors.of(
                            d * p,
                            k -> jacobian.get(k / p, d + k % p)
                                    * analysed.units().control()[k % p]
                                    / scale[k / p]));
            sum = gain.hasUncountable() ? sum : sum.plus(gain.mult(gain.transpose()));
        }
        gains = sum;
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
        double[][] slopes = rows.stream()
                .map(row -> Vectors.of(d, i -> row.slope()[i] / row.size()))
                .toArray(double[][]::new);
        double[] values = rows.stream()
                .mapToDouble(row -> (row.value() - row.level()) / row.size())
                .toArray();
        boolean robust = kind == Settings.Weighting.ROBUST;
        Termination termination = network.analysed().termination();
        // Relative values are measured from the ansatz's level. Once divided by their sizes they may all be equal, so
        // their spread about the median would be mere rounding.
        double middle = robust && ansatz.isRelative() ? 0 : Vectors.median(values);
        double valueSize = Vectors.positiveOr(
                typical(
                        Vectors.of(
                                count,
                                k -> Math.abs(values[k]
                                        - termination.floor(rows.get(k).point(), middle))),
                        LEAST_TYPICAL),
                normalisation.valueScale());
        SimpleMatrix metric =
                robust ? metric(slopes) : SimpleMatrix.diag(Vectors.of(d, i -> 1 / (scale[i] * valueSize)));
        double unit = metric.elementMaxAbs();
        SimpleMatrix mapped = new SimpleMatrix(slopes).mult(metric);
        double least = termination.hasGoal() ? NEAR_GOAL : 1;
        int width = 3 * size + 3;
        double[] table = new double[count * width];
        for (int k = 0; k < count; k++) {
            Row row = rows.get(k);
            double far = Math.min(1, termination.distance(row.point()));
            double forValue = 1 / (valueSize * (robust ? far + least : 1)) / row.size();
            double forSlope = unit / (robust ? Math.sqrt(far) + Math.sqrt(least) : 1) / row.size();
            forSlope /= robust ? steepness(mapped.getRow(k).normF(), ansatz) : 1;
            System.arraycopy(entries(row, normalisation, forValue, forSlope), 0, table, k * width, width);
        }
        double[] padded =
                Vectors.of(size * size, k -> k / size < d && k % size < d ? metric.get(k / size, k % size) / unit : 0);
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

    private static double typical(double[] sizes, double least) {
        return Math.max(Vectors.quantile(sizes, TYPICAL), least * Vectors.quantile(sizes, LARGE));
    }

    private double[] scaled(double[] gradient) {
        return Vectors.of(d, i -> gradient[i] * scale[i]);
    }

    /**
     * The matrix by which gradient errors are multiplied before their length is taken. It is the Cholesky factor of (1
     * − w)·I/p + w·GGᵀ/c, where w is {@link #CONTROL_SHARE} or 0. The numbers p and c are the typical values of ‖λ‖²
     * and ‖Gᵀλ‖² among the labels, so that a typical label has a length of about 1.
     */
    private SimpleMatrix metric(double[][] slopes) {
        int count = Math.min(slopes.length, SAMPLED);
        SimpleMatrix sample = new SimpleMatrix(IntStream.range(0, count)
                .mapToObj(k -> slopes[(int) ((long) k * slopes.length / count)])
                .toArray(double[][]::new));
        SimpleMatrix driven = sample.mult(gains);
        double plain = Vectors.positiveOr(
                typical(Vectors.of(count, k -> sample.getRow(k).dot(sample.getRow(k))), LEAST_TYPICAL * LEAST_TYPICAL),
                Math.pow(network.normalisation().valueScale(), 2));
        double control = Vectors.positiveOr(
                typical(Vectors.of(count, k -> sample.getRow(k).dot(driven.getRow(k))), LEAST_TYPICAL * LEAST_TYPICAL),
                Double.POSITIVE_INFINITY);

        DMatrixRMaj form = SimpleMatrix.identity(d)
                .scale((1 - controlShare) / plain)
                .plus(controlShare / control, gains)
                .getDDRM();
        return DecompositionFactory_DDRM.chol(d, true).decompose(form)
                ? SimpleMatrix.wrap(form)
                : SimpleMatrix.identity(d).scale(1 / Math.sqrt(plain));
    }
}
