package pilambda.internal.training;

import java.util.Arrays;
import java.util.List;
import pilambda.internal.analysis.AnalysedProblem;
import pilambda.internal.analysis.Termination;
import pilambda.internal.formula.Program;
import pilambda.internal.labels.Label;
import pilambda.internal.labels.Labels;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Seeds;
import pilambda.internal.value.Network;
import pilambda.internal.value.ValueAnsatz;

/** Sets the size and the level of a network's output before its first fit, so that the blocks have numbers near 1 to learn. */
final class ValueScale {
    /** Starts at which the size of a prior is measured. It need be right only within a factor. */
    private static final int STARTS = 48;

    /** Labels crowd within this squared distance of a goal, and there say nothing about the value's size. */
    private static final double CROWDED = 0.1;

    /**
     * The quantile of the values' magnitudes that counts as the size of the value. It covers most of them, and leaves
     * out the few huge ones at a cliff.
     */
    private static final double MOST_LABELS = 0.8;

    /**
     * A size that is taken from the labels is at most this many {@link AnalysedProblem#valueUnit value units}, since a
     * poor first policy costs far more than the optimum that the network must end up fitting. A size that is taken from
     * the prior is at least the inverse of this.
     */
    private static final double LARGEST_VALUE = 100;

    private ValueScale() {}

    /**
     * The network with its value's size and level set.
     *
     * @param homogeneous whether the prior is {@link pilambda.internal.mechanism.Mechanism#HOMOGENEOUS_PRIOR}
     */
    static Network fittedTo(Network network, Labels labels, boolean homogeneous) {
        if (network.ansatz().isRelative()) {
            return fromPrior(network);
        }
        AnalysedProblem analysed = network.analysed();
        return analysed.termination().hasFixedHorizon() && analysed.problem().hasNoise() && !homogeneous
                ? fromOutputs(network, labels)
                : fromValues(network, labels);
    }

    /**
     * Takes the size from the prior, which is the known part of the value, at typical starts at time 0. The labels
     * would mislead here: under a steep terminal cost, starts that begin late and far from the nominal trajectory have
     * huge ones.
     */
    private static Network fromPrior(Network network) {
        AnalysedProblem analysed = network.analysed();
        ValueAnsatz ansatz = network.ansatz();
        Program.Caller spread = new Program(
                        List.of(analysed.problem().point()),
                        List.of(ansatz.base().minus(ansatz.level()).abs()))
                .caller();
        double size = Vectors.quantile(
                Arrays.stream(analysed.sampler().starts(STARTS, Seeds.PILOTS))
                        .mapToDouble(start -> spread.call(start)[0][0])
                        .toArray(),
                MOST_LABELS);
        return network.withValue(Math.max(Vectors.positiveOr(size, 0), analysed.valueUnit() / LARGEST_VALUE), 0);
    }

    /**
     * Takes the level and the size from the outputs N = (Φ − base)/gain that would match the labels: their median, and
     * their spread about it. With noise and a fixed horizon the value holds a large constant, so its magnitude says
     * little about how much it varies.
     */
    private static Network fromOutputs(Network network, Labels labels) {
        ValueAnsatz ansatz = network.withValue(1, 0).ansatz();
        Program.Caller parts = new Program(
                        List.of(network.analysed().problem().point()), List.of(ansatz.base(), ansatz.gain()))
                .caller();
        double[] outputs = Vectors.of(labels.count(), k -> {
            double[][] at = parts.call(labels.point(k));
            return (labels.value(k) - at[0][0]) / at[1][0];
        });
        double middle = Vectors.median(outputs);
        double size = Vectors.quantile(Vectors.of(outputs.length, k -> Math.abs(outputs[k] - middle)), MOST_LABELS);
        return network.withValue(
                Vectors.positiveOr(size, network.analysed().valueUnit()), Double.isNaN(middle) ? 0 : middle);
    }

    private static Network fromValues(Network network, Labels labels) {
        AnalysedProblem analysed = network.analysed();
        Termination termination = analysed.termination();
        List<Label> spread = labels.all().stream()
                .filter(label -> termination.distance(label.point()) > CROWDED)
                .toList();
        double middle = spread.isEmpty() || termination.hasFixedHorizon()
                ? 0
                : Vectors.median(spread.stream().mapToDouble(Label::value).toArray());
        double size = Vectors.quantile(
                spread.stream()
                        .mapToDouble(label -> Math.abs(label.value() - termination.floor(label.point(), middle)))
                        .toArray(),
                MOST_LABELS);
        return network.withValue(
                Math.min(Vectors.positiveOr(size, analysed.valueUnit()), LARGEST_VALUE * analysed.valueUnit()), middle);
    }
}
