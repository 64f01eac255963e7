package pilambda.internal.training;

import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.simple.SimpleMatrix;
import pilambda.internal.characteristics.Labels;
import pilambda.internal.controller.Envelope;
import pilambda.internal.controller.Frame;
import pilambda.internal.controller.Network;
import pilambda.internal.formula.Derivative;
import pilambda.internal.formula.Expr;
import pilambda.internal.formula.Program;
import pilambda.internal.problem.Plant;
import pilambda.internal.problem.Probe;
import pilambda.internal.problem.Survey;
import pilambda.internal.problem.Vectors;

/**
 * Makes datasets from labels. The robust loss grows only linearly in a large error, so that the huge labels at a cliff
 * do not take over the fit, and counts most the part of the gradient that moves the control.
 */
final class Weighing {
    private static final int GAIN_SAMPLES = 8;

    private static final double KNEE = 0.05;
    private static final double CONTROL_SHARE = 0.7;
    private static final double LONGEST = 1e3;

    private final Network network;
    private final Settings.Weighting kind;
    private final int size;
    private final int d;
    private final double[] scale;

    /** The mean of GGᵀ, where G is the gain from scaled controls to scaled states. */
    private final SimpleMatrix gains;

    Weighing(Network network, Settings.Weighting kind) {
        this.network = network;
        this.kind = kind;
        Plant plant = network.plant();
        size = plant.problem().pointSize();
        d = plant.problem().dimension();
        scale = network.frame().scale();
        Probe probe = new Probe(plant.problem());
        int p = plant.problem().controls().size();
        SimpleMatrix sum = new SimpleMatrix(d, d);
        for (double[] start : plant.problem().drawStarts(d > Survey.QUICK_DIMENSION ? 1 : GAIN_SAMPLES, 8)) {
            SimpleMatrix jacobian = probe.jacobian(start, plant.units().rest());
            SimpleMatrix gain = new SimpleMatrix(
                    d,
                    p,
                    true,
                    Vectors.of(
                            d * p,
                            k -> jacobian.get(k / p, d + k % p) * plant.units().control()[k % p] / scale[k / p]));
            sum = gain.hasUncountable() ? sum : sum.plus(gain.mult(gain.transpose()));
        }
        gains = sum;
    }

    Dataset dataset(Labels labels, Frame frame) {
        Envelope envelope = network.withFrame(frame).envelope();
        Expr point = network.plant().problem().point();
        Program.Caller known = new Program(
                        List.of(point),
                        List.of(
                                envelope.base(),
                                envelope.gain(),
                                Derivative.gradient(envelope.base(), point),
                                Derivative.gradient(envelope.gain(), point)))
                .caller();
        int count = labels.count();
        double[][] slopes = IntStream.range(0, count)
                .mapToObj(k -> scaled(labels.gradient(k)))
                .toArray(double[][]::new);
        double[] values = Vectors.of(count, labels::value);
        boolean robust = kind == Settings.Weighting.ROBUST;
        Survey survey = network.plant().survey();
        double floor = survey.attracting() ? survey.equilibria().get(0).value() : Vectors.quantile(values, 0.5);
        double valueSize = Vectors.positiveOr(
                Vectors.quantile(Vectors.of(count, k -> Math.abs(values[k] - floor)), 0.7), frame.valueScale());
        SimpleMatrix metric =
                robust ? metric(slopes) : SimpleMatrix.diag(Vectors.of(d, i -> 1 / (scale[i] * valueSize)));
        double unit = metric.elementMaxAbs();
        SimpleMatrix mapped = new SimpleMatrix(slopes).mult(metric);
        // Errors count for more near a goal, where the value is small, down to this share of a typical value.
        double least = survey.attracting() ? 0.15 : 1;
        int width = 3 * size + 3;
        double[] table = new double[count * width];
        for (int k = 0, at = 0; k < count; k++, at += width) {
            double[] x = labels.point(k);
            double[][] parts = known.call(x);
            double far = Math.min(1, survey.distance(network.plant().problem().states(), x));
            double forValue = 1 / (valueSize * (robust ? far + least : 1));
            double forSlope = unit / (robust ? Math.sqrt(far) + Math.sqrt(least) : 1);
            // Beyond the knee only an error's direction counts, so a label at a cliff can be shortened before it
            // overflows.
            double shortened = robust ? Math.min(1, LONGEST / mapped.getRow(k).normF()) : 1;
            table[at + size] = parts[1][0] * forValue;
            table[at + size + 1] = (values[k] - parts[0][0]) * forValue;
            table[at + size + 2] = parts[1][0] * forSlope;
            for (int i = 0; i < size; i++) {
                table[at + i] = frame.normalised(x, i);
                table[at + size + 3 + i] = i < d ? parts[3][i] * scale[i] * forSlope : 0;
                table[at + 2 * size + 3 + i] =
                        i < d ? (shortened * slopes[k][i] - parts[2][i] * scale[i]) * forSlope : 0;
            }
        }
        double[] padded =
                Vectors.of(size * size, k -> k / size < d && k % size < d ? metric.get(k / size, k % size) / unit : 0);
        return new Dataset(table, count, size, padded, robust ? KNEE : Double.POSITIVE_INFINITY);
    }

    private double[] scaled(double[] gradient) {
        return Vectors.of(d, i -> gradient[i] * scale[i]);
    }

    /** The Cholesky factor of a mean of two metrics, the plain one and the controls', each 1 at a typical label. */
    private SimpleMatrix metric(double[][] slopes) {
        int count = Math.min(slopes.length, 512);
        SimpleMatrix sample = new SimpleMatrix(IntStream.range(0, count)
                .mapToObj(k -> slopes[(int) ((long) k * slopes.length / count)])
                .toArray(double[][]::new));
        SimpleMatrix driven = sample.mult(gains);
        double plain = Vectors.positiveOr(
                Vectors.quantile(Vectors.of(count, k -> sample.getRow(k).dot(sample.getRow(k))), 0.7),
                Math.pow(network.frame().valueScale(), 2));
        double control = Vectors.positiveOr(
                Vectors.quantile(Vectors.of(count, k -> sample.getRow(k).dot(driven.getRow(k))), 0.7),
                Double.POSITIVE_INFINITY);

        DMatrixRMaj form = SimpleMatrix.identity(d)
                .scale((1 - CONTROL_SHARE) / plain)
                .plus(CONTROL_SHARE / control, gains)
                .getDDRM();
        return DecompositionFactory_DDRM.chol(d, true).decompose(form)
                ? SimpleMatrix.wrap(form)
                : SimpleMatrix.identity(d).scale(1 / Math.sqrt(plain));
    }
}
