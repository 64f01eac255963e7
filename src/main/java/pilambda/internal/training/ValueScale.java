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

    /** The quantile of labels that counts as the value's size, and its cap in value units, for a first policy that is dear. */
    private static final double MOST_LABELS = 0.8;

    private static final double LARGEST_VALUE = 100;

    /** Before a target the first labels are mostly guidance, which fades. Then the cap is a few time scales. */
    private static final double GUIDED_VALUE = 3;

    private ValueScale() {}

    /** @param homogeneous whether the prior is {@link Mechanism#HOMOGENEOUS_PRIOR} */
    static Network fittedTo(Network network, Labels labels, boolean homogeneous) {
        if (network.ansatz().isRelative()) {
            return fromPrior(network);
        }
        AnalysedProblem analysed = network.analysed();
        return analysed.termination().hasFixedHorizon() && analysed.problem().hasNoise() && !homogeneous
                ? fromOutputs(network, labels)
                : fromValues(network, labels);
    }

    /** Starts that begin late and far from a steep target have huge labels. So the size is that of the prior at time 0. */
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

    /** Noise before a horizon adds a large constant to the value, so the scale is the spread of what the network has to give. */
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
        double cap = termination.kind() == Termination.Kind.TARGET ? GUIDED_VALUE : LARGEST_VALUE;
        return network.withValue(
                Math.min(Vectors.positiveOr(size, analysed.valueUnit()), cap * analysed.valueUnit()), middle);
    }
}
