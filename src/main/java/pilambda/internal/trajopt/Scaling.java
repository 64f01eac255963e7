package pilambda.internal.trajopt;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import pilambda.internal.numerics.Vectors;
import pilambda.internal.problem.Axis;
import pilambda.internal.problem.Seeds;
import pilambda.internal.survey.Units;

/**
 * The sizes that the optimiser measures against, so that it needs no scaling from the user and does not depend on the mesh.
 *
 * @param variables a size for each of a stage's variables
 * @param weights each stage's share of the discounted time. That of the end is 1.
 * @param cost how much the cost changes as the variables move by their sizes
 */
record Scaling(double[] variables, double[] weights, double cost) {
    /** The cost is tried at so many offsets, each of up to this share of the variables' sizes. */
    private static final int TRIALS = 7;

    private static final double OFFSET = 0.3;

    /** A discount counts only down to this, since the barrier of a stage with less weight would be lost in rounding. */
    private static final double FAINTEST = 1e-6;

    /** A cost below this share of its scale counts as that much. */
    private static final double NEGLIGIBLE = 1e-4;

    /** The scaling about an iterate, with the size of the cost measured there. */
    static Scaling measured(Transcription program, Iterate at) {
        Transcription.Values values = program.evaluate(at);
        Scaling sizes = of(program.formulation(), at, 1);
        // A range that was made up says little, so how far the dynamics would take a state counts too.
        for (int i = 0; !program.formulation().problem().manoeuvre().ranged() && i < values.defects()[0].length; i++) {
            int state = i;
            double drift = Math.abs(Arrays.stream(values.defects())
                    .mapToDouble(defect -> defect[state])
                    .sum());
            sizes.variables[i] = Math.max(sizes.variables[i], drift / 2);
        }
        SplittableRandom random = new SplittableRandom(Seeds.UNITS);
        double base = values.cost();
        double[] changes = Vectors.of(
                TRIALS,
                unused -> Math.abs(program.evaluate(sizes.shifted(program.formulation(), at, random))
                                .cost()
                        - base));
        return new Scaling(
                sizes.variables,
                sizes.weights,
                Vectors.positiveOr(Vectors.median(changes) / OFFSET, Vectors.positiveOr(Math.abs(base), 1)));
    }

    /** The scaling about an iterate, for a cost whose size is known. A state's size is its half-range, or half its travel if that is more. */
    static Scaling of(Formulation formulation, Iterate at, double cost) {
        Units units = formulation.units();
        int d = units.state().length;
        int n = formulation.nodeSize();
        double[] variables = Vectors.of(n + at.controls()[0].length, v -> {
            if (v >= d) {
                return v < n ? 1 : units.control()[(v - n) % units.control().length];
            }
            DoubleSummaryStatistics seen =
                    Arrays.stream(at.nodes()).mapToDouble(node -> node[v]).summaryStatistics();
            return Math.max(units.state()[v], (seen.getMax() - seen.getMin()) / 2);
        });
        double[] times = at.times(d);
        double discount = formulation.problem().discount();
        double[] spans = Vectors.of(
                times.length - 1,
                k -> (times[k + 1] - times[k]) * Math.max(FAINTEST, Math.exp(-discount * (times[k] - times[0]))));
        double total = Arrays.stream(spans).sum();
        return new Scaling(variables, Vectors.of(times.length, k -> k < spans.length ? spans[k] / total : 1), cost);
    }

    /** The iterate with one random offset all along it. */
    private Iterate shifted(Formulation formulation, Iterate at, SplittableRandom random) {
        int n = formulation.nodeSize();
        List<Axis> axes = formulation.problem().controls();
        double[] offset = Vectors.of(n + axes.size(), v -> OFFSET * variables[v] * random.nextDouble(-1, 1));
        return new Iterate(
                at.mesh(),
                Arrays.stream(at.nodes())
                        .map(node -> Vectors.of(n, i -> node[i] + offset[i]))
                        .toArray(double[][]::new),
                Arrays.stream(at.controls())
                        .map(ends -> Vectors.of(
                                ends.length,
                                j -> axes.get(j % axes.size()).clip(ends[j] + offset[n + j % axes.size()])))
                        .toArray(double[][]::new),
                at.costates(),
                at.endMultipliers());
    }

    /** The size that an error in this cost is measured against: its own, unless that is mostly a constant, or nearly 0. */
    double sizeOf(double value) {
        return Math.max(NEGLIGIBLE * cost, Math.min(cost, Math.abs(value)));
    }

    /** The curvature of a penalty on an interval's defect, at which drifting by a state's size in all costs half the cost's size. */
    double stiffness(int interval, int state) {
        return cost / (weights[interval] * variables[state] * variables[state]);
    }
}
